import chardet from 'chardet';

export interface CodePageGuess {
  readonly encoding: string;
  readonly rival?: string;
  readonly word?: string;
  readonly rivalWord?: string;
}

export function guessCodePage(sample: Buffer, _valid: number): CodePageGuess | undefined {
  const [best] = chardet.analyse(sample);
  return {
    encoding: best && best.confidence > 50 && !best.name.startsWith('ISO') ? best.name.toLowerCase() : 'windows-1252',
  };
}
