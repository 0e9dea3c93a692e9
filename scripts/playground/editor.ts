import { javascript } from '@codemirror/lang-javascript';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { basicSetup } from 'codemirror';
import type { Place } from './messages.js';

/** A TypeScript editor that can mark one error. */
export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, onEdit: () => void, onRun: () => void) {
    const run = (): boolean => {
      onRun();
      return true;
    };
    this.extensions = [
      keymap.of([
        { key: 'Mod-Enter', run },
        { key: 'Ctrl-Enter', run },
      ]),
      lintGutter(),
      basicSetup,
      javascript({ typescript: true }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': "The model's source" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts on another text, with no history of the last. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
  }

  /** As an edit, which can be undone. */
  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  /** Underlines from the place to the end of its line, and brings it into view. */
  mark(message: string, { line, column }: Place): void {
    const { state } = this.view;
    const { from: start, to } = state.doc.line(Math.min(line, state.doc.lines));
    const from = start + column < to ? start + column : start;
    this.view.dispatch(setDiagnostics(state, [{ from, to, message, severity: 'error' }]), {
      effects: EditorView.scrollIntoView(from),
    });
  }

  clearMark(): void {
    this.view.dispatch(setDiagnostics(this.view.state, []));
  }
}
