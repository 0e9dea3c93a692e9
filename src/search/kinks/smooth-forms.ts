import { compile } from '../../compile/compile.js';
import type { Kink } from '../../compile/kinks/find.js';
import type { Extension } from '../../transform/kinks/extension.js';
import { onePiece, smoothed } from '../../transform/kinks/pieces.js';
import { SmoothSolver } from '../continuous/smooth-solver.js';

interface Form {
  readonly extension: Extension;
  solver?: SmoothSolver;
}

/** The smooth models that are solved in place of one whose kinks have no exact rewrite. Each is compiled when it is first needed. */
export class SmoothForms {
  private smooth: Form | undefined;
  private piece: Form | undefined;
  private apexes: string = '';

  /** `base` takes the model with its kinks. */
  constructor(readonly base: SmoothSolver) {}

  /** Call when other constraints are switched on, and so other kinks. */
  forget(): void {
    this.smooth = this.piece = undefined;
  }

  /** With one width for each kink but the jumps. */
  smoothedBy(widths: readonly number[]): SmoothSolver {
    return this.load((this.smooth ??= { extension: smoothed(this.base.problem) }), widths);
  }

  /** With one sign for each corner and branch. */
  pieceWith(signs: readonly number[], apexes: readonly Kink[]): SmoothSolver {
    const key = String(apexes.map(({ node }) => node));
    if (!this.piece || key !== this.apexes) {
      this.piece = { extension: onePiece(this.base.problem, apexes) };
      this.apexes = key;
    }
    return this.load(this.piece, signs);
  }

  private load(form: Form, parameters: readonly number[]): SmoothSolver {
    const snapshot = form.extension.extend(this.base.problem.snapshot, parameters);
    form.solver?.problem.load(snapshot);
    return (form.solver ??= new SmoothSolver(compile(snapshot)));
  }
}
