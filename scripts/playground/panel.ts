import { element } from '../../src/report/page/dom.js';
import { fitPlot } from '../../src/report/page/fit-plot.js';
import { landscapePlot } from '../../src/report/page/landscape-plot.js';
import { profilePlot } from '../../src/report/page/profile-plot.js';
import type { Scene, Solved } from './messages.js';

/** Height over width of a plot that has the panel to itself. */
const ASPECT = 0.7;
/** In pixels. The axes need some room, however narrow the window. */
const LEAST_WIDTH = 200;

export const byId = <Kind extends HTMLElement>(id: string): Kind =>
  document.getElementById(id) as Kind;

/** Shows the status, the picture and the summary, at most once for each frame of the screen. */
export class Panel {
  private solved: Solved | undefined;
  /** Shown in place of the result's status while that does not hold. */
  private notice: readonly [badge: string, text: string] | undefined;
  private drawn: { scene?: Scene; width?: number } = {};
  private isScheduled: boolean = false;

  constructor() {
    addEventListener('resize', () => this.schedule());
  }

  show(solved: Solved | undefined): void {
    this.solved = solved;
    this.schedule();
  }

  announce(notice: Panel['notice']): void {
    this.notice = notice;
    this.schedule();
  }

  private schedule(): void {
    if (!this.isScheduled) requestAnimationFrame(() => this.render());
    this.isScheduled = true;
  }

  private render(): void {
    this.isScheduled = false;
    const { solved, notice } = this;
    const [scene, width] = [solved?.scene, Math.max(LEAST_WIDTH, byId('plot').clientWidth)];
    const [badge, text] = notice ?? [solved?.status ?? '', solved?.headline ?? ''];
    document.body.dataset.status = badge;
    document.body.classList.toggle('stale', notice !== undefined);
    byId('status').replaceChildren(element('b', '', badge), text);
    byId('summary').textContent = solved?.summary ?? '';
    if (scene === this.drawn.scene && width === this.drawn.width) return;
    this.drawn = { scene, width };
    byId('plot').replaceChildren(...(scene ? draw(scene, width) : []));
  }
}

function draw(scene: Scene, width: number): Element[] {
  if ('outlines' in scene) return landscapePlot(scene.outlines, [scene.path], width);
  if ('fit' in scene) {
    const { title, note = '' } = scene.fit;
    return [element('h2', '', title), ...fitPlot(scene.fit, width), element('p', 'note', note)];
  }
  const height = scene.profiles.length === 1 ? Math.round(ASPECT * width) : undefined;
  return scene.profiles.flatMap((profile) => [
    element('h2', '', profile.title, element('span', 'note', profile.note ?? '')),
    ...profilePlot(profile, width, height),
  ]);
}
