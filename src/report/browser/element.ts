/** Strings become text nodes. Nothing on the page is parsed as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, action: () => void, className = ''): HTMLButtonElement {
  const made = element('button', className, label);
  made.onclick = action;
  return made;
}

/** Draws at the width that the layout gives, and again when that changes. */
export function responsivePlot(draw: (width: number) => Node): HTMLElement {
  const box = element('div', 'plot');
  let drawn = 0;
  new ResizeObserver(() => {
    if (box.clientWidth === drawn || box.clientWidth === 0) return;
    drawn = box.clientWidth;
    requestAnimationFrame(() => box.replaceChildren(draw(drawn)));
  }).observe(box);
  return box;
}

export function definitions(entries: [name: string, value: string][]): HTMLElement {
  const pairs = entries.map(([name, value]) =>
    element(
      'div',
      value.length > 24 ? 'long' : '',
      element('dt', '', name),
      element('dd', '', value),
    ),
  );
  return element('dl', '', ...pairs);
}
