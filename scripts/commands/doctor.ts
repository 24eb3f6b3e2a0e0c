import type { Command } from 'commander';
import { builtInWorkloads } from '../../benchmarks/plan.js';
import { describeAdapter } from '../../reports/wording.js';
import { cacheFolder, findCompiler } from '../../solver/compute/compiler.js';
import { type Adapter, createBackend } from '../../solver/index.js';
import { jsonFlag } from '../flags.js';

interface Finding {
  readonly name: string;
  readonly works: boolean;
  /** What was found, or else how to get it. */
  readonly detail: string;
}

export default function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('show which back ends and peers work here, and how to get the rest')
    .addOption(jsonFlag())
    .action(async ({ json }: { json?: boolean }) => {
      const findings = { backends: [...examineBackends(), await examineGpu()], peers: await examinePeers() };
      if (json) return console.log(JSON.stringify(findings));
      for (const [title, group] of Object.entries({ 'Back ends': findings.backends, Peers: findings.peers })) {
        console.log(title);
        for (const { name, works, detail } of group)
          console.log(`  ${works ? 'ok     ' : 'missing'}  ${name.padEnd(8)} ${detail}`);
      }
    });
}

function examineBackends(): Finding[] {
  const compiler = findCompiler();
  const js = { name: 'js', works: true, detail: `Node ${process.version}` };
  if (compiler instanceof Error) {
    const remedy = 'Install gcc or clang (Debian: apt install gcc libc6-dev; macOS: xcode-select --install), or set CC';
    return [js, { name: 'native', works: false, detail: `${compiler.message}. ${remedy}` }];
  }
  const threads = compiler.threaded
    ? 'threads work'
    : 'the compiler has no OpenMP; set CC to one that has, such as gcc';
  return [
    js,
    {
      name: 'native',
      works: true,
      detail: `${compiler.version}; ${compiler.flags.join(' ')}; cache in ${cacheFolder()}`,
    },
    { name: 'openmp', works: compiler.threaded, detail: threads },
  ];
}

function examineGpu(): Promise<Finding> {
  return createBackend({ backend: 'gpu' }).then(
    ({ adapter }) => ({ name: 'gpu', works: true, detail: describeAdapter(adapter as Adapter) }),
    (error: Error) => ({ name: 'gpu', works: false, detail: error.message }),
  );
}

async function examinePeers(): Promise<Finding[]> {
  const peers = new Set((await builtInWorkloads()).flatMap(({ definition }) => definition.peer ?? []));
  return [...peers].map(({ name, locate, remedy }) => {
    const location = locate();
    return { name, works: location !== undefined, detail: location ?? remedy };
  });
}
