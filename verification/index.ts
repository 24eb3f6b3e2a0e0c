// Public, and kept compatible: export only what users need.
export { type AuditOptions, type AuditResults, audit } from './audit/audit.js';
export { type Case, type CaseContext, defineCase } from './harness/case.js';
export { parameter } from './harness/parameters.js';
export {
  type AuditResult,
  allHeld,
  type BenchmarkResult,
  type CaseResult,
  type Check,
  type FaultResult,
  type Provenance,
  type Results,
  type Tier,
  tallyFaults,
} from './harness/results.js';
export { readResults, writeResults } from './harness/results-file.js';
export { type VerifyOptions, verify } from './harness/verify.js';
