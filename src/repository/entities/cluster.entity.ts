import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/** The one row that is about the repository as a whole. */
@BatchTable('chunkwise_cluster')
export class ClusterEntity {
  /** Tells this repository from others that use the same queue server or data folder. */
  @TextColumn({ primary: true }) id!: string;
  /** When a process last began the clean-up, by the database's clock. */
  @IntegerColumn() sweptAt!: number;
}
