import type { Provenance, Revision } from '../verification/harness/results.js';
import type { Run } from './entries.js';
import { type Content, facts, html, list } from './html.js';
import { counted, memory } from './numbers.js';
import { describeAdapter } from './wording.js';

function code({ commit, dirty, code: hash }: Revision): Content {
  const changed = html`<em class="remark">with uncommitted changes</em>`;
  const state = dirty ? changed : dirty === null ? 'not known to be unchanged' : 'unchanged';
  return html`${commit === null ? 'unknown' : html`<code>${commit}</code>`}, ${state}${hash && html`; hash of the code <code>${hash}</code>`}`;
}

export function describeMachine(machine: Provenance['machine']): Content {
  return html`${machine.processor}, ${counted(machine.cores, 'core')}, ${memory(machine.memory)}`;
}

export function provenanceSection(runs: readonly Run[]): Content {
  const blocks = runs.map(({ results, anchor }, index) => {
    const { provenance, complete, cases, benchmarks } = results;
    const { version, date, command, machine, node, compiler, notes } = provenance;
    const contents = `${counted(cases.length, 'case')}, ${counted(benchmarks.length, 'benchmark')}`;
    return html`<section class="result" id="${anchor}">
      ${runs.length > 1 && html`<h3>Run ${index + 1}</h3>`}
      ${facts([
        ['Command', html`<code class="command">${command}</code>`],
        ['Date', date.replace('T', ' ').replace(/(\.\d+)?Z$/, ' UTC')],
        ['Results', html`${contents}; ${complete ? 'complete' : html`<em class="remark">stopped early</em>`}`],
        ['Plumbline', version],
        ['Commit', code(provenance)],
        ['Your workloads', provenance.project && code(provenance.project)],
        ['Machine', describeMachine(machine)],
        ['System', machine.system],
        ['Node.js', node],
        ['C compiler', compiler ?? 'none'],
        ['GPU adapter', provenance.adapter && describeAdapter(provenance.adapter)],
        ['Notes', notes.length > 0 && list(notes)],
      ])}
    </section>`;
  });
  return html`<section id="provenance"><h2>Provenance</h2>${blocks}</section>`;
}
