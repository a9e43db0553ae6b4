import { specialize } from 'babel-plugin-specialize/runtime';

function upload({ dryRun }, part, name) {
  if (dryRun) return `would upload ${name} as part ${part}`;
  return `uploaded ${name} as part ${part}`;
}

var names = ['intro.mp4', 'talk.mp4', 'questions.mp4'];
var queue = [];

for (var i = 0; i < names.length; i++) {
  queue.push(specialize(upload, { dryRun: true }, i + 1, names[i]));
}

// By now `i` is 3. A closure such as `() => upload(flags, i + 1, names[i])` would see that.
for (const job of queue) console.log(job());
