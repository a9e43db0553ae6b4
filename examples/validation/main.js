import { specialize } from 'babel-plugin-specialize/runtime';
import * as v from 'valibot';

const Order = v.object({ id: v.number(), status: v.picklist(['new', 'paid']) });
const isOrder = specialize(v.is, Order);
const parseOrder = specialize(v.safeParse, Order);

const input = document.querySelector('#order');

function verdict() {
  try {
    const { success, issues } = parseOrder(JSON.parse(input.value));
    return success ? 'A valid order.' : issues.map(({ message }) => message).join('. ');
  } catch (error) {
    return error.message;
  }
}

const show = () => (document.querySelector('[role=status]').textContent = verdict());
input.addEventListener('input', show);
show();

const orders = Array.from({ length: 200_000 }, (_, id) => ({ id, status: id % 2 ? 'new' : 'paid' }));

function time(check) {
  const start = performance.now();
  const { length } = orders.filter(check);
  return `${length} orders in ${(performance.now() - start).toFixed(1)} ms`;
}

document.querySelector('#times').textContent =
  `Valibot: ${time((order) => v.is(Order, order))}. Specialized: ${time(isOrder)}.`;
document.querySelector('#code').textContent = String(isOrder);
