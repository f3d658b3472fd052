export { type JobTester, jobTester } from './testing/job-tester.js';
export type { JobTesterOptions } from './testing/testing-app.js';
export type { StepLaunch, TestedExecution, TestLaunch } from './testing/job-tester.js';
export { checkReaderContract, type ReaderContract } from './testing/reader-contract.js';
export { storedFile } from './testing/standalone-run.js';
export { checkWriterContract } from './testing/writer-contract.js';
export type { ContractTransaction, WriterContract } from './testing/writer-contract-types.js';
