import type { InputDescription } from '../../core/inputs.js';
import { BatchTable, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

/** One uploaded file of an instance, and what its reader found in it. */
@BatchTable('chunkwise_input')
export class InputEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  /** The file's index among the uploads. */
  @IntegerColumn({ primary: true }) fileIndex!: number;
  /** A hash of the owner, the job and the file's content. It is null unless the instance loads the file. */
  @TextColumn({ nullable: true }) contentKey!: string | null;
  /** The latest execution that had written records of the same content when this instance was launched. */
  @TextColumn({ nullable: true }) loadedBy!: string | null;
  /** A hash of the owner, the job and the file's columns. It is null unless there is a `columnMap`. */
  @TextColumn({ nullable: true }) headerKey!: string | null;
  /** The `columnMap` that fitted the header, to be suggested for the owner's next file with that header. */
  @JsonColumn({ nullable: true }) columnMap!: Readonly<Record<string, string>> | null;
  @JsonColumn({ nullable: true }) description!: InputDescription | null;
}
