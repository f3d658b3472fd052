/** What text in one language looks like in one of its encodings. Costs are negative log-probabilities, in nats. */
export interface Language {
  readonly encoding: string;
  /** The cost of assuming this encoding at all. */
  readonly prior: number;
  readonly script: 'latin' | 'alphabet' | 'han' | 'hangul';
  /** Its most frequent characters beyond ASCII, in lower case. */
  readonly frequent: string;
  /** Its other characters beyond ASCII, in lower case. */
  readonly usual: string;
  /** The two-byte codes of the characters that the encoding's standard lists as being in everyday use. */
  readonly everyday?: readonly [number, number];
}

/** Alphabets, each with a space between its frequent letters and the others. */
const WESTERN = [
  // Names from several countries in one table.
  'áàäãåæçéèêëíñóôöøúüß âîïòõûìùœšžºª',
  'ãõçáéíóêâôú àºª',
  'àèéìòù óº',
  'éèàçêâôîûïœ ùë',
];
const CENTRAL = ['łóąęśż ńćź', 'áíéěřčšžý ůúňťďó', 'áéöóőűíüú ä', 'áíčšžýé ľúťňôäóďĺŕ', 'čšćž đ', 'ăîşţ â'];
const BALTIC = ['ėšųįž ąčūę', 'āēīš ūņļķžčģ', 'äõü öšž'];
const CYRILLIC = [
  'оеаинтсрвлк мдпуяыьгзбчйхжшюцщэфъё',
  'оаніивртеск лудмпязьбгчйхцїжюшєщфґ',
  'аиоенрсјтвк дулмпзгбчшцћхжњљђфџ',
];

const HAN_SHARED =
  '一二三大中小上下山川田本日月年人名市部子生学工西南北京海高金文成新林水天平安石明和国会社品分地理王美行公出前内方';
const JAPANESE = `${HAN_SHARED}東佐藤鈴木橋伊渡辺村加吉口松井野原崎島岡阪横浜古屋福神戸札幌都県区町太郎花営業開発総務課長員氏住所番号価格数量商額合計`;
const SIMPLIFIED = `${HAN_SHARED}的是不了在有为这个我以要他时来用们到作于对就可主发动同也能产李张刘陈杨黄赵吴周徐孙马朱胡郭何罗郑伟芳娜敏静丽强军华广州深圳东江河省区县经程师销售员姓城职位编号价格数量额总计司务技术尔斯亚`;
const TRADITIONAL = `${HAN_SHARED}的是不了在有為這個我以要他時來用們到作於對就可主發動同也能產國學會李張劉陳楊黃趙吳周許鄭蔡志偉芳雅婷麗華台臺雄桃園東區縣經程師銷售員姓城職位編號價格數量額總計司務技術爾斯亞`;
const KOREAN =
  '이다의는에을를가하고한지로기서사은도자리시대정인수어일나아부그상제주전해성국구장동원소스보여문화경신연공우방김박최강조윤임민영준현희진호철미은울산천광명름번직업과팀개발매니저회계년월금액합트라르드비';

/** Pairs each alphabet with each encoding. `priors` gives the cost of assuming each encoding. */
function alphabets(script: Language['script'], lists: readonly string[], priors: Record<string, number>): Language[] {
  return Object.entries(priors).flatMap(([encoding, prior]) =>
    lists.map((list) => {
      const [frequent = '', usual = ''] = list.split(' ');
      return { encoding, prior, script, frequent, usual };
    }),
  );
}

/** The languages and encodings among which `guessCodePage` chooses. */
export const LANGUAGES: readonly Language[] = [
  ...alphabets('latin', WESTERN, { 'windows-1252': 0, 'iso-8859-15': 5, macintosh: 7, cp850: 8 }),
  ...alphabets('latin', CENTRAL, { 'windows-1250': 3, 'iso-8859-2': 5, cp852: 9 }),
  ...alphabets('latin', ['ıüşçğöİ âî'], { 'windows-1254': 3 }),
  // Icelandic letters have the same bytes as Turkish ones, but Icelandic files are far rarer.
  ...alphabets('latin', ['áðíóéúýþ æö'], { 'windows-1252': 4 }),
  ...alphabets('latin', BALTIC, { 'windows-1257': 5 }),
  ...alphabets('latin', ['đươăâêôàá\u0300\u0301\u0323 \u0303\u0309éèíóúù'], { 'windows-1258': 6 }),
  ...alphabets('alphabet', CYRILLIC, { 'windows-1251': 2, 'koi8-r': 5, 'koi8-u': 7, 'iso-8859-5': 8, cp866: 8 }),
  ...alphabets('alphabet', ['αοιετνηρσκς υπμλάίόέήγδωχθφβύώξζψϊΐϋ'], { 'windows-1253': 4, 'iso-8859-7': 5 }),
  ...alphabets('alphabet', ['יוהלארמתבנש עדקחפסכםגטצןזךףץ'], { 'windows-1255': 4 }),
  ...alphabets('alphabet', ['اليمونربتةد سعفهكقحجأشصطخإزىضغذثئظءآؤپچژگک'], { 'windows-1256': 4 }),
  ...alphabets('alphabet', ['านรอกเงมยลวัีิ่้ สดทตบปคแหพะุูืจชขใไโศ์็ึำถธณญษภผซฟฐฮฉฝฤฏฎฒฬฑฆๆฯ๊๋'], { 'windows-874': 5 }),
  { encoding: 'shift_jis', prior: 2, script: 'han', frequent: JAPANESE, usual: '', everyday: [0x889f, 0x9872] },
  { encoding: 'euc-jp', prior: 5, script: 'han', frequent: JAPANESE, usual: '', everyday: [0xb0a1, 0xcfd3] },
  { encoding: 'gb18030', prior: 2, script: 'han', frequent: SIMPLIFIED, usual: '', everyday: [0xb0a1, 0xd7f9] },
  { encoding: 'big5', prior: 3, script: 'han', frequent: TRADITIONAL, usual: '', everyday: [0xa440, 0xc67e] },
  { encoding: 'euc-kr', prior: 2, script: 'hangul', frequent: KOREAN, usual: '', everyday: [0xb0a1, 0xc8fe] },
];
