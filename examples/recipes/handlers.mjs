import { specialize } from 'babel-plugin-specialize/runtime';

class Volume {
  #level = 5;

  listen(target, limit) {
    let presses = 0;

    const onPress = ({ step, mute }, event) => {
      presses++;
      this.#level = mute ? 0 : Math.min(Math.max(this.#level + step, 0), limit);
      console.log(`press ${presses}, ${event.type}: level ${this.#level}`);
    };

    target.addEventListener('up', specialize(onPress, { step: 2 }));
    target.addEventListener('down', specialize(onPress, { step: -2 }));
    target.addEventListener('mute', specialize(onPress, { mute: true }));
  }
}

const remote = new EventTarget();
new Volume().listen(remote, 8);
for (const type of ['up', 'up', 'down', 'mute']) remote.dispatchEvent(new Event(type));
