import { BatchTable, FlagColumn, TextColumn } from './columns.js';

/** A record that a correction has read. */
@BatchTable('chunkwise_correction')
export class CorrectionEntity {
  /** The instance of the launch that is corrected. */
  @TextColumn({ primary: true }) instanceId!: string;
  /** A hash of the step's name and the record's values. */
  @TextColumn({ primary: true }) fingerprint!: string;
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() correctionInstanceId!: string;
  @FlagColumn() isLoaded!: boolean;
}
