import { quoteForMessage } from '../../../../schema/records/column-names.js';
import type { ScanContext } from '../../read/scanning-reader.js';
import { findCollection } from '../../read/single-record.js';
import type { XmlElement } from './xml-record.js';

/** A document with many kinds of element gets this many warnings of each topic, and not one for each kind. */
const MAX_WARNINGS = 3;

/** Warns where a document may not have been read as it was meant. */
export class XmlGuesses {
  private readonly mixedElements = new Set<string>();
  private readonly shapeWarnings = new Set<string>();

  constructor(private readonly context: ScanContext) {}

  warnOfMixedContent(name: string): void {
    if (this.mixedElements.size === MAX_WARNINGS || this.mixedElements.has(name)) {
      return;
    }
    this.mixedElements.add(name);
    this.warn(`${quoteForMessage(name)} has text mixed with elements. Its #text keeps them in order, with their tags`);
  }

  /** Takes each child of the root that is read as a record because no `recordElement` is set. */
  checkChildOfRoot(record: XmlElement, name: string, previousName: string): void {
    if (this.shapeWarnings.size === MAX_WARNINGS || name === previousName) {
      return;
    }
    const collection = findCollection(record);
    const listedName = collection?.kind === 'keyed' ? undefined : collection?.path.at(-1);
    const isOnlyList = collection?.kind === 'objects' && Object.keys(record).length === 1;
    if (listedName !== undefined && (previousName !== '' || isOnlyList)) {
      this.warnOfShape(`read ${quoteForMessage(name)} as one record. ${adviceFor(listedName)}`);
    } else if (previousName !== '') {
      const names = [previousName, name].sort().map(quoteForMessage).join(' and ');
      this.warnOfShape(
        `read both ${names} as records. If the records are one kind of element, set recordElement to it`,
      );
    }
  }

  /** Takes the name of the element that is repeated inside a file's only record, if one is. */
  warnOfSingleRecord(listedName: string | undefined): void {
    if (listedName !== undefined && this.shapeWarnings.size === 0) {
      this.warnOfShape(`read as one record. ${adviceFor(listedName)}`);
    }
  }

  private warnOfShape(message: string): void {
    this.shapeWarnings.add(message);
    this.warn(message);
  }

  private warn(message: string): void {
    this.context.warn(`${this.context.name}: ${message}`);
  }
}

function adviceFor(name: string): string {
  return `If each ${quoteForMessage(name)} is a record, set recordElement to that`;
}
