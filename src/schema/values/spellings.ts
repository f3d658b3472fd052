import { trimSpaces } from './trim.js';

/**
 * Functions that normalise a column's name for comparison, from strict to loose. The first keeps the name as it is,
 * the second ignores case, accents and word style, and the third also drops a remark like "(EUR)".
 */
export const SPELLINGS = [trimSpaces, toLettersAndDigits, (name: string) => toLettersAndDigits(withoutRemark(name))];

function toLettersAndDigits(name: string): string {
  const letters = name.normalize('NFKD').replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, '');
  return letters.toLowerCase().replaceAll('ı', 'i') || name;
}

function withoutRemark(name: string): string {
  return name.replace(/\([^()]*\)|\[[^[\]]*\]/g, '');
}
