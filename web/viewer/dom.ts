/** Makes an element. Strings among the children become text, never markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function labelled(text: string, control: HTMLElement): HTMLLabelElement {
  return element('label', { className: 'field' }, element('span', {}, text), control);
}

export function toggle(text: string, checked: boolean, onchange: () => void) {
  const box = element('input', { type: 'checkbox', checked, onchange });
  return { box, label: element('label', { className: 'toggle' }, box, text) };
}

export function factList(rows: [string, string][]): HTMLElement[] {
  return rows.flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]);
}

export function addStyle(css: string): void {
  document.head.append(element('style', {}, css));
}

export function short(value: number, digits = 4): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e9)
    ? value.toExponential(digits - 2)
    : String(Number(value.toPrecision(digits)));
}

export const count = (value: number): string => value.toLocaleString('en');
