import { messageOf } from '../../../../core/basics/errors.ts';
import type { Field } from '../../settings.ts';
import type { FormView } from '../views.ts';
import { ask } from './api.ts';
import { byId, element } from './dom.ts';

const CUSTOM = 'Custom';

export function setUpForm(
  { runFields, simulatorFields, presets, repository }: FormView,
  onStart: (id: number) => void,
): void {
  const form = byId<HTMLFormElement>('form');
  const target = byId<HTMLSelectElement>('target');
  const preset = byId<HTMLSelectElement>('preset');
  const simulator = byId<HTMLFieldSetElement>('simulator-fields');
  byId('run-fields').append(...inputsFor(runFields));
  simulator.append(...inputsFor(simulatorFields));
  preset.append(
    ...Object.keys(presets).map((name) => element('option', {}, name)),
    element('option', { disabled: true }, CUSTOM),
  );
  if (repository) target.append(element('option', { value: 'real' }, repository));

  function applyPreset(): void {
    const chosen: Record<string, number | string> = presets[preset.value] ?? {};
    for (const input of form.querySelectorAll('input')) input.value = String(chosen[input.name] ?? input.defaultValue);
  }

  async function start(): Promise<void> {
    const entries = [...new FormData(form)].map(([key, value]) => [key, key === 'wait' ? value : Number(value)]);
    const { id } = await ask<{ id: number }>('runs', {
      real: target.value === 'real',
      settings: Object.fromEntries(entries),
    });
    onStart(id);
  }

  applyPreset();
  preset.addEventListener('change', applyPreset);
  target.addEventListener('change', () => (simulator.disabled = target.value === 'real'));
  form.querySelector('details')?.addEventListener('input', () => (preset.value = CUSTOM));
  // The browser cannot point at a wrong value that is folded away.
  form.addEventListener('invalid', () => form.querySelector('details')?.setAttribute('open', ''), true);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    void whileDisabled('start', start);
  });
  byId('stop').addEventListener('click', () => void whileDisabled('stop', () => ask('stop', {})));
}

async function whileDisabled(id: string, act: () => Promise<unknown>): Promise<void> {
  const button = byId<HTMLButtonElement>(id);
  button.disabled = true;
  byId('refusal').textContent = '';
  await act().catch((error: unknown) => (byId('refusal').textContent = messageOf(error)));
  button.disabled = false;
}

function inputsFor(fields: Record<string, Field>): HTMLElement[] {
  return Object.entries(fields).map(([name, { label, initial, min, max }]) => {
    const range = { min: String(min), max: String(max), defaultValue: String(initial) };
    const input = element('input', { type: 'number', name, required: true, ...range });
    return element('label', {}, name.endsWith('Ms') ? `${label} (ms)` : label, input);
  });
}
