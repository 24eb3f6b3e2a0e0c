import type { ParticleSnapshot, Picture, Plot, Provenance } from '../../verification/harness/results.js';
import { sketchPicture } from '../colour-map.js';
import { type Sketch, sketchPlot } from '../figure.js';
import { frame } from '../frame.js';
import type { Gallery } from '../gallery.js';
import { type Content, facts, html, list } from '../html.js';
import { writePage } from '../index.js';
import { duration, formatNumber, number, withExponents } from '../numbers.js';
import { describeMachine } from '../provenance.js';
import { sketchSnapshot } from '../snapshot.js';

export interface Views {
  readonly plots: readonly Plot[];
  readonly pictures: readonly Picture[];
  readonly snapshots: readonly ParticleSnapshot[];
}

/** A user's own run, as its page shows it. */
export interface RunRecord {
  readonly title: string;
  readonly description?: string;
  readonly status: keyof typeof verdicts;
  /** What went wrong, in lines. */
  readonly failure?: string;
  readonly warnings: readonly string[];
  readonly extent: string;
  readonly time: number;
  readonly end: number;
  readonly timeUnit: string;
  readonly steps: number;
  readonly seconds: number;
  readonly engine: string;
  /** Names in the folder of the page. */
  readonly files: readonly string[];
  readonly setupText: string;
  readonly provenance: Provenance;
  readonly views: Record<'End' | 'Probes' | 'Totals' | 'Start', Views>;
}

// A run that reached its end has not been judged, so it does not get the colour of a pass.
const verdicts = {
  finished: { tone: '', text: 'Ran to its end' },
  stopped: { tone: 'partial', text: 'Stopped before its end' },
  diverged: { tone: 'fail', text: 'Diverged' },
};

function section(name: string, body: Content): Content {
  return body && html`<section id="${name.toLowerCase()}"><h2>${name}</h2>${body}</section>`;
}

function summary(run: RunRecord): Content {
  const { tone, text } = verdicts[run.status];
  const lines = run.failure?.split('\n') ?? (run.status === 'stopped' ? ['It can go on with --resume.'] : []);
  const sentence = (line: string): string => line[0].toUpperCase() + line.slice(1);
  return html`${run.description && html`<p>${run.description}</p>`}
    <div class="verdict ${tone}"><strong>${text}</strong>${lines.length > 0 && list(lines.map(sentence))}</div>
    ${run.warnings.map((warning) => html`<p class="notice partial">Warning: ${warning}</p>`)}
    ${facts([
      ['Size', run.extent],
      ['Time reached', withExponents(`${formatNumber(run.time, 6)} of ${formatNumber(run.end, 6)} ${run.timeUnit}`)],
      ['Steps', number(run.steps)],
      ['Wall clock', html`${duration(run.seconds)} (${run.engine})`],
      ['Files', run.files.map((name) => html`<a href="${name}">${name}</a> `)],
    ])}`;
}

function origin({ provenance, setupText }: RunRecord): Content {
  const { command, commit, dirty, machine, node, compiler } = provenance;
  return html`${facts([
    ['Command', html`<code class="command">${command}</code>`],
    ['Commit', commit !== null && html`<code>${commit}</code>${dirty === true && ', with uncommitted changes'}`],
    ['Machine', describeMachine(machine)],
    ['Software', [machine.system, `Node.js ${node}`, compiler].filter(Boolean).join(', ')],
  ])}<div class="scroll"><pre style="font-size:0.85rem"><code>${setupText}</code></pre></div>`;
}

function runPage(run: RunRecord, gallery: Gallery): string {
  const sketches = ({ pictures, snapshots, plots }: Views): Sketch[] => [
    ...pictures.map(sketchPicture),
    ...snapshots.map(sketchSnapshot),
    ...plots.map((plot) => sketchPlot(plot)),
  ];
  const figures = Object.entries(run.views).map(
    ([name, views]) => [name, gallery.show([name], sketches(views))] as const,
  );
  const bodies = [['Summary', summary(run)] as const, ...figures, ['Set-up', origin(run)] as const];
  const { version, date } = run.provenance;
  return frame(
    {
      title: `${run.title}: ${verdicts[run.status].text}`,
      heading: run.title,
      subtitle: `Plumbline ${version} · ${date.slice(0, 10)}`,
      sections: Object.fromEntries(bodies.map(([name, body]) => [name, section(name, body)])),
    },
    gallery,
  );
}

/** Writes `index.html` and `figures/`, and returns the path of the page. */
export function writeRunPage(run: RunRecord, folder: string): Promise<string> {
  return writePage(folder, (gallery) => runPage(run, gallery));
}
