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

export function table([heading, ...rows]: readonly (readonly string[])[]): Html {
  const head = heading.map((cell) => html`<th>${cell}</th>`);
  const body = rows.map(
    (row) =>
      html`<tr>
        ${row.map((cell) => html`<td>${cell}</td>`)}
      </tr>`,
  );
  return html`<div class="card">
    <table>
      <thead>
        <tr>
          ${head}
        </tr>
      </thead>
      <tbody>
        ${body}
      </tbody>
    </table>
  </div>`;
}

function toSource(content: Content): string {
  if (content instanceof Html) return content.source;
  if (typeof content === 'object') return content.map(toSource).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
