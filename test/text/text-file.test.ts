import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { showBadBytes } from '../../src/connectors/files/text/bad-bytes.js';
import { openText } from '../../src/connectors/files/text/text-file.js';
import { fileOf } from '../csv/support.js';

async function linesFrom(text, position?) {
  const cursor = await text.cursor(position);
  const [lines, positions] = [[], []];
  try {
    while (await cursor.fill()) {
      for (let line; (line = cursor.takeLine()) !== undefined; positions.push(cursor.position())) lines.push(line);
    }
  } finally {
    await cursor.close();
  }
  return { lines, positions };
}

async function decode(bytes, options = {}) {
  const warnings = [];
  const text = await openText(fileOf(bytes), options, undefined, (message) => warnings.push(message));
  return { text: showBadBytes((await linesFrom(text)).lines.join('\n')), said: warnings.join('\n') };
}

const table = (names) => ['id,name', ...names.split(',').map((name, index) => `${index},${name}`)].join('\n');

describe('finding the encoding', () => {
  it.each([
    ['windows-1252', 'José García,Zoë Müller,São Paulo,Søren,François,Muñoz,€5,O’Brien'],
    ['windows-1252', 'José,Søren,René,Bjørn,'.repeat(200)],
    ['windows-1252', 'João,Conceição,Simões,André,'.repeat(200)],
    ['windows-1252', 'Niccolò,Forlì,Cantù,Nicolò,'.repeat(200)],
    ['windows-1252', 'ÉMILE,MÜLLER,ÅSA,£25,20°C'],
    ['windows-1250', 'Łukasz Wójcik,Małgorzata Dąbrowska,Łódź,Gdańsk'],
    ['windows-1250', 'Jiří Dvořák,Tomáš Černý,Plzeň,České Budějovice,Věra'],
    ['windows-1251', 'Иван Петров,Москва,Ольга'],
    ['koi8-r', 'Иван Петров,Москва,Ольга'],
    ['koi8-u', 'Іван Їжак,Київ,Львів,Євген'],
    ['iso-8859-5', 'Иван Петров,Москва,Ольга'],
    ['iso-8859-7', 'Άννα,Αθήνα,Άρης,Μαρία'],
    ['iso-8859-15', 'cœur,5 €,Hélène,6 €'],
    ['cp852', 'Jiří Dvořák,Tomáš Černý,Plzeň,České Budějovice,Věra'],
    ['windows-1253', 'Γιώργος,Αθήνα,Μαρία'],
    ['windows-1254', 'Ayşe Yılmaz,İstanbul,Çağrı Doğan,Eskişehir'],
    ['windows-1255', 'דוד כהן,ירושלים,שרה לוי'],
    ['windows-1256', 'محمد علي,القاهرة,فاطمة'],
    ['windows-874', 'สมชาย,กรุงเทพ,เชียงใหม่'],
    ['shift_jis', '山田太郎,東京,エンジニア'],
    ['euc-jp', '山田太郎,東京,エンジニア'],
    ['gb18030', '张伟,北京,工程师'],
    ['big5', '陳志明,台北,工程師'],
    ['euc-kr', '김민수,서울,개발자'],
    ['macintosh', 'José García,Zoë Müller,François,Hélène'],
    ['utf-16le', '山田太郎,Zoë'],
    ['utf-16be', 'Ann,Bo'],
    ['utf-32le', 'Zoë,😀'],
  ])('reads %s, and says so', async (encoding, names) => {
    const { text, said } = await decode(iconv.encode(table(names), encoding));
    expect(text).toBe(table(names));
    expect(said).toMatch(new RegExp(`read as ${encoding}.*Set encoding`));
  });

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('drops the mark of %s', async (encoding) => {
    expect((await decode(iconv.encode('é,😀', encoding, { addBOM: true }))).text).toBe('é,😀');
  });

  it('refuses ISO-2022-JP, whose bytes are valid UTF-8', async () => {
    await expect(decode(Buffer.from(table('\x1b$BEl5~\x1b(B')))).rejects.toThrow('ISO-2022-JP');
  });

  it('keeps to windows-1252 however often one of its characters recurs', async () => {
    const symbols =
      '£5|Price (£)|5 €|a – b|a–b|a—b|O’Neil|it’s|‘a’|“hi”|so…|• a|© A|Acme®|Acme™|20°C|20°|m²|5 µg|½|±1|3×4|§ 5';
    const words =
      'a\u00a0b|1\u00a0000|¥5|Nº 1|1ª|«oui»|¿Qué?|São|Peña|Straße|Søren|Åsa|Malmö|à la|Città|Perù|Zoë|Genève|Île|École|Ærø|cœur';
    const misread = [];
    for (const cell of `${symbols}|${words}`.split('|')) {
      for (const content of [table(cell), table(Array(100).fill(cell).join())]) {
        const { text, said } = await decode(iconv.encode(content, 'windows-1252'));
        if (text !== content) misread.push(`${cell}: ${said}`);
      }
    }
    expect(misread).toEqual([]);
  });

  it('looks as far as the first byte beyond ASCII', async () => {
    const { text } = await decode(Buffer.from(`${'1,Ann\n'.repeat(100_000)}2,René`, 'latin1'));
    expect(text.slice(-6)).toBe('2,René');
  });

  it('says when the bytes are too few, and obeys the parameter', async () => {
    const bytes = iconv.encode('id,name\n1,Dvořak', 'windows-1250');
    expect((await decode(bytes)).said).toContain('too few bytes tell it from windows-1250 ("Dvoøak" or "Dvořak")');
    expect(await decode(bytes, { encoding: 'CP1250' })).toEqual({ text: 'id,name\n1,Dvořak', said: '' });
  });

  it.each([
    ['utf-8', '61c3280ae282', 'a\\xC3(\n\\xE2\\x82'],
    ['utf-16le', '610000d80a0062', 'a\\x??\n\\x62'],
    ['shift_jis', '61810a62', 'a\\x??\nb'],
    ['windows-1252', '618162', 'a\\x??b'],
  ])('marks bad bytes in %s, and keeps the line ends', async (encoding, hex, expected) => {
    expect((await decode(Buffer.from(hex, 'hex'), { encoding })).text).toBe(expected);
  });

  it('refuses what is not text', async () => {
    await expect(decode('PK\x03\x04abc')).rejects.toThrow('is a zip archive or an xlsx workbook');
    await expect(decode(Buffer.from(Array.from({ length: 999 }, (_, n) => n * 7)))).rejects.toThrow('binary data');
    await expect(decode('a', { encoding: 'klingon' })).rejects.toThrow('encoding "klingon" is unknown');
    await expect(openText('no-such.csv', {}, undefined, () => {})).rejects.toThrow('no-such.csv cannot be read');
  });
});

describe('gzip', () => {
  it('is found by content, with several members too', async () => {
    expect((await decode(Buffer.concat([gzipSync('a\n'), gzipSync('é')]))).text).toBe('a\né');
  });

  it('is refused when cut short or too large', async () => {
    const packed = gzipSync('1,Ann\n'.repeat(100_000));
    await expect(decode(packed.subarray(0, -20))).rejects.toThrow('damaged or incomplete gzip');
    await expect(decode(packed, { maxUnpackedBytes: 500_000 })).rejects.toThrow('limit of 500000 bytes');
  });
});

it.each([
  ['utf-8', '😀é東'],
  ['utf-16be', '😀é東'],
  ['utf-32le', '😀é東'],
  ['shift_jis', 'ｱ表東'],
  ['gb18030', '😀ß東'],
  ['euc-jp', 'ｱ丂東'],
])('in %s, splits no character or line end between blocks, and resumes anywhere', async (encoding, characters) => {
  const unit = fc.constantFrom(...characters, 'a', '\r\n', '\n', '\r');
  const holds = async (middle, shift, pick) => {
    // The random part lies across the end of the first block.
    const lead = 'x'.repeat((65_536 - 12) / iconv.encode('x', encoding).length - shift);
    const content = `${lead}${middle}end`;
    const text = await openText(fileOf(iconv.encode(content, encoding)), { encoding }, undefined, () => {});
    const { lines, positions } = await linesFrom(text);
    expect(lines).toEqual(content.split(/\r\n?|\n/));
    const at = pick % lines.length;
    expect(positions[at].line).toBe(at + 2);
    expect((await linesFrom(text, positions[at])).lines).toEqual(lines.slice(at + 1));
  };
  await fc.assert(fc.asyncProperty(fc.string({ unit, minLength: 16 }), fc.nat(3), fc.nat(), holds), {
    seed: 5,
    numRuns: 40,
  });
});
