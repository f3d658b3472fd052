import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/** A finished output file. */
@BatchTable('chunkwise_file')
export class OutputFileEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @TextColumn({ primary: true }) name!: string;
  /** The path is relative to the instance's output folder, so that the data folder can move. */
  @TextColumn() path!: string;
  @IntegerColumn() size!: number;
  @TextColumn() sha256!: string;
}
