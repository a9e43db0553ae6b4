import { specialize } from 'babel-plugin-specialize/runtime';

function saveUser(driver, { audit }, user) {
  driver.put(user.id, user.name);
  if (audit) driver.put(`audit/${user.id}`, 'saved');
}

function connect(name) {
  console.log(`connecting to ${name}`);
  return { put: (key, value) => console.log(`${name}: ${key} = ${value}`) };
}

let driver = connect('database');
const saveToDatabase = specialize(saveUser, driver, { audit: true });

driver = connect('cache');
const saveToCache = specialize(saveUser, driver, { audit: false });

saveToDatabase({ id: 1, name: 'root' });
saveToCache({ id: 2, name: 'guest' });
