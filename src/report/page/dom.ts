/** Strings become text nodes, so no name is ever read as markup. */
export function element(
  tag: string,
  className: string,
  ...children: (Node | string)[]
): HTMLElement {
  const created = Object.assign(document.createElement(tag), { className });
  created.append(...children);
  return created;
}

/** For the few pieces that both the report and the playground show, whose style sheets differ. */
export function styled(style: string, ...children: (Node | string)[]): HTMLElement {
  const created = element('span', '', ...children);
  created.style.cssText = style;
  return created;
}
