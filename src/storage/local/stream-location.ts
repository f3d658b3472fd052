/** One writer's or tasklet's stream, with the folders of the instance that it belongs to. */
export interface StreamLocation {
  readonly streamKey: string;
  readonly outputDirectory: string;
  readonly workDirectory: string;
}
