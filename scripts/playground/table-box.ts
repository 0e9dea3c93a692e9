import type { TableData } from 'sharpopt/table';
import { recall, remember } from './memory.js';
import { byId } from './panel.js';

const KEY = 'table';

/** The table that `readTableFile` gives: typed or pasted into its box, or from a file that is dropped or chosen. */
export class TableBox {
  private readonly text: HTMLTextAreaElement = byId('table');
  private file: Uint8Array | undefined;

  /** `onNew` is told of a whole new table, and `onEdit` of any change. */
  constructor(
    private readonly example: string,
    private readonly onNew: () => void,
    onEdit: () => void,
  ) {
    const { text } = this;
    const chooser = byId<HTMLInputElement>('file');
    text.value = recall(KEY) ?? example;
    text.addEventListener('input', (event) => {
      this.show(text.value);
      if ((event as InputEvent).inputType === 'insertFromPaste') onNew();
      else onEdit();
    });
    chooser.addEventListener('change', async () => {
      await this.take(chooser.files?.[0]);
      chooser.value = '';
    });
    addEventListener('dragover', (event) => {
      if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
    });
    // On the way down, since the editor would take the file for source code.
    const drop = (event: DragEvent): void => {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      event.stopPropagation();
      void this.take(file);
    };
    addEventListener('drop', drop, { capture: true });
  }

  get data(): TableData {
    return this.file ?? this.text.value;
  }

  reset(): void {
    this.text.value = this.example;
    this.show(this.example);
  }

  private show(contents: string): void {
    this.file = undefined;
    this.text.placeholder = '';
    remember(KEY, contents === this.example ? undefined : contents);
  }

  /** Its bytes stay out of the box, which knows no encodings and is slow with many lines. */
  private async take(file: File | undefined): Promise<void> {
    if (!file) return;
    this.file = new Uint8Array(await file.arrayBuffer());
    this.text.value = '';
    this.text.placeholder = `The table is ${file.name}.\nPaste another here to replace it.`;
    this.onNew();
  }
}
