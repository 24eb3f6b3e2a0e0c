import {
  type BenchmarkResult,
  type Comparison,
  type Provenance,
  revisionUnderTest,
  type SpeedFinding,
} from '../../verification/harness/results.js';
import { sampleChart } from '../benchmarks.js';
import { frame } from '../frame.js';
import type { Gallery } from '../gallery.js';
import { type Content, html, list, table } from '../html.js';
import { memory, number } from '../numbers.js';
import { describeMachine } from '../provenance.js';
import { ratioBars } from '../ratio-bar.js';
import * as wording from '../wording.js';

const tones: Record<string, string> = {
  slower: 'fail',
  worse: 'fail',
  faster: 'pass',
  better: 'pass',
  unchanged: 'pass',
};
const toneOf = (verdict: string | null): string => tones[verdict ?? ''] ?? 'partial';
const label = (verdict: string | null): Content =>
  html`<span class="badge ${toneOf(verdict)}">${verdict ?? 'not judged'}</span>`;

/** A row for each fact that either side has. */
function sideBySide<Item>(
  sides: readonly (Item | undefined)[],
  rows: Record<string, (item: Item) => Content>,
): Content {
  const cells = Object.entries(rows).map(([name, show]) => [name, ...sides.map((side) => side && show(side))]);
  const given = cells.filter(([, ...values]) => values.some(Boolean));
  return html`<div class="sides">${table(['', 'Before', 'After'], given)}</div>`;
}

function speedTable({ speed, threshold }: Comparison): Content {
  const bar = ratioBars(
    speed.flatMap(({ ratio }) => ratio ?? []),
    1 + threshold,
  );
  const rows = speed.map(({ id, before, after, verdict, ratio, reason }, index) => [
    label(verdict),
    html`<a href="#workload-${index}">${id}</a><div class="aside">${reason}</div>`,
    wording.timePerUnit(before),
    wording.timePerUnit(after),
    wording.describeRatio(ratio),
    ratio && bar(ratio, toneOf(verdict)),
  ]);
  return table(['Speed', 'Workload', 'Before', 'After', 'Ratio', 'Faster | slower'], rows, [4]);
}

function workload({ id, before, after, verdict }: SpeedFinding, index: number, gallery: Gallery): Content {
  const shown = sideBySide<BenchmarkResult>([before, after], {
    Settings: wording.describeSettings,
    'Median time': wording.timePerUnit,
    Cause: ({ cause }) => cause,
    Samples: ({ samples, interleaved }) => `${samples.length}${interleaved ? ', interleaved' : ''}`,
    Error: ({ error }) => error !== undefined && number(error, 6),
    'Peak memory': ({ bytes }) => bytes !== undefined && memory(bytes),
    Phases: ({ phases = {} }) =>
      Object.entries(phases)
        .map(([name, share]) => `${name} ${(100 * share).toFixed(0)} %`)
        .join(', '),
    Bandwidth: wording.describeBandwidth,
    Peer: wording.describePeer,
  });
  const sides = Object.entries({ before, after }).flatMap(([name, result]) => (result ? { result, name } : []));
  return html`<section class="result" id="workload-${index}">
    <h4>${label(verdict)} ${id}</h4>${shown}${gallery.show(['comparison', id], sampleChart(sides))}
  </section>`;
}

/** `notes` come first, such as the outcome of a bisection. */
export function comparisonPage(comparison: Comparison, gallery: Gallery, notes: readonly string[] = []): string {
  const { before, after, speed, accuracy, warnings } = comparison;
  const { kind, text } = wording.comparisonVerdict(comparison);
  const changes = accuracy.map((finding) => [
    label(finding.verdict),
    html`${wording.nameOf(finding)}<div class="aside">${finding.check}</div>`,
    wording.findingValue(finding.before),
    wording.findingValue(finding.after),
    finding.reason,
  ]);
  const origins = sideBySide<Provenance>([before, after], {
    Code: (run) => wording.describeRevision(revisionUnderTest(run)),
    Date: ({ date }) => date,
    Command: ({ command }) => html`<code class="command">${command}</code>`,
    Machine: ({ machine }) => describeMachine(machine),
    System: ({ machine }) => machine.system,
    'Node.js': ({ node }) => node,
    'C compiler': ({ compiler }) => compiler ?? 'none',
  });
  const sections = {
    Verdict: html`<section id="verdict"><h2>Verdict</h2>
      <div class="verdict ${kind}"><strong>${text}</strong>${list([...notes, ...wording.comparisonTally(comparison)])}</div>
      ${warnings.map((warning) => html`<p class="notice known"><b>Warning:</b> ${warning}</p>`)}
      ${speed.length > 0 && html`${speedTable(comparison)}<p class="aside">${wording.describeMethod(comparison)}</p>`}
      ${changes.length > 0 && table(['Accuracy', 'Case or workload', 'Before', 'After', 'Change'], changes, [2, 3])}
    </section>`,
    Workloads:
      speed.length > 0 &&
      html`<section id="workloads"><h2>Workloads</h2>${speed.map((item, index) => workload(item, index, gallery))}</section>`,
    Provenance: html`<section id="provenance"><h2>Provenance</h2>${origins}</section>`,
  };
  const subtitle = [after, before].map((run) =>
    wording.describeRevision({ ...revisionUnderTest(run), code: undefined }),
  );
  return frame(
    { title: `Plumbline comparison: ${text}`, heading: 'Comparison', subtitle: subtitle.join(' against '), sections },
    gallery,
  );
}
