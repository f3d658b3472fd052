import type { Table } from './table.js';

/** Whether an error is the fault of one record, may go away on a retry, or must fail the step. */
export type ErrorKind = 'record' | 'transient' | 'fatal';

/** The fields that SQL drivers put on their errors. */
export interface DriverError extends Error {
  readonly code?: unknown;
  readonly errno?: unknown;
  readonly sqlState?: unknown;
  readonly severity?: unknown;
  readonly detail?: unknown;
  readonly column?: unknown;
  readonly fatal?: unknown;
}

/** Why the database refused a row, and in which columns. */
export interface Violation {
  readonly rule: 'unique' | 'required' | 'reference' | 'other';
  readonly columns: readonly string[];
  /** Replaces the driver's message, where that holds something that would mislead the user. */
  readonly message?: string;
}

/** How a dialect reads the errors of its driver. */
export interface DialectErrors {
  /** The values of an error's `code` that mean that the database's disk is full. */
  readonly diskFullCodes: readonly string[];
  /** Returns undefined for an error that is not this driver's. */
  classify(error: DriverError): ErrorKind | undefined;
  /** Whether the user lacks a right, in a database that has users. */
  isPermissionDenied?(error: DriverError): boolean;
  /** The index of the row at which `BulkWriter.insert` failed, where that is known. */
  failedRowIndex(error: DriverError): number | undefined;
  /** Finds the rule and the columns that an error about a row of the table names. */
  findViolation(error: DriverError, table: Table): Violation | undefined;
}
