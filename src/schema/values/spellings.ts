import { trimSpaces } from './trim.js';

/** How a column may spell a name, from strict to loose: as it is; whatever the case, accents and word style; without a remark like "(EUR)". */
export const SPELLINGS = [trimSpaces, simplify, (name: string) => simplify(withoutRemark(name))];

function simplify(name: string): string {
  const letters = name.normalize('NFKD').replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, '');
  return letters.toLowerCase().replaceAll('ı', 'i') || name;
}

function withoutRemark(name: string): string {
  return name.replace(/\([^()]*\)|\[[^[\]]*\]/g, '');
}
