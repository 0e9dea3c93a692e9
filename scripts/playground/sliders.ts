import type { Setting } from './messages.js';

const STEPS = 200;
/** A model with a parameter for each data point would bury the picture. */
const MOST_SLIDERS = 8;

/** Each runs from 0 to twice its parameter's value, or from −1 to 1 where that is 0. */
export function sliders(
  parameters: readonly Setting[],
  onChange: (position: number, value: number) => void,
): HTMLElement[] {
  return parameters.slice(0, MOST_SLIDERS).map(({ name, value }, position) => {
    const reach = Math.abs(value) || 1;
    const input = Object.assign(document.createElement('input'), {
      type: 'range',
      min: value - reach,
      max: value + reach,
      step: (2 * reach) / STEPS,
      value,
    });
    const output = Object.assign(document.createElement('output'), { value: value.toPrecision(3) });
    input.addEventListener('input', () => {
      output.value = input.valueAsNumber.toPrecision(3);
      onChange(position, input.valueAsNumber);
    });
    const label = document.createElement('label');
    label.append(name, input, output);
    return label;
  });
}
