/** Markup, as opposed to text. */
export class Html {
  constructor(readonly source: string) {}
}

type Content = string | number | Html | readonly Content[];

/** A template in which everything is escaped unless it is already `Html`. */
export function html(strings: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(strings.reduce((source, next, k) => source + toSource(contents[k - 1]) + next));
}

/** JSON that can stand inside a script element: no string in it can open or close a tag. */
export function inlineJson(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll('<', '\\u003c'));
}

/** On a phone each row becomes a block, in which a cell shows its `data-label`. */
export function table(heading: readonly string[], rows: readonly Html[]): Html {
  return html`<div class="scroll">
    <table>
      <thead>
        <tr>
          ${heading.map((cell) => html`<th>${cell}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>
  </div>`;
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}

function toSource(content: Content): string {
  if (content instanceof Html) return content.source;
  if (typeof content === 'object') return content.map(toSource).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
