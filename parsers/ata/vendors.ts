/** The brand that a model name gives away. An ATA drive has no field for it. */
export function vendorOf(model: string): string | undefined {
  return VENDORS.find(([, matches]) => matches.test(model))?.[0];
}

const VENDORS: [vendor: string, matches: RegExp][] = [
  ['Solidigm', /^SOLIDIGM/i],
  ['Intel', /^(INTEL|SSDS[AC])/i],
  ['Samsung', /^(SAMSUNG|MZ-?[7NM])/i],
  ['Crucial', /^(Crucial|(M4-)?CT\d+[BM])/i],
  ['Micron', /^(Micron|MTFD|[CP][34]00\w*-MTFD)/i],
  ['Kioxia', /^KIOXIA/i],
  ['Toshiba', /^(TOSHIBA|THNS|KHK\d)/i],
  ['SK hynix', /^(SK ?hynix|HFS\d|SHGS\d)/i],
  ['SanDisk', /^SanDisk/i],
  ['Western Digital', /^(WDC? |WDS?\d|WU[HS]\d)/],
  ['HGST', /^(HGST|HU[HS]\d)/],
  ['Hitachi', /^Hitachi/i],
  ['Seagate', /^(Seagate|ST\d{3}|[XZ]A\d{3,4}[A-Z]{2})/],
  ['Kingston', /^(KINGSTON|HyperX)/i],
  ['HPE', /^[EKLMTVX][BKMOR]\d{4,6}[EG][A-Z]{1,4}\b/],
  ['HP', /^HP /],
  ['Dell', /^DELL/i],
  ['Lenovo', /^Lenovo/i],
  ['ADATA', /^ADATA/i],
  ['Apacer', /^Apacer/i],
  ['Corsair', /^Corsair/i],
  ['Lexar', /^Lexar/i],
  ['Lite-On', /^LITE-?ON/i],
  ['OCZ', /^OCZ/],
  ['Patriot', /^Patriot/i],
  ['Phison', /^Phison/i],
  ['Plextor', /^PLEXTOR/i],
  ['PNY', /^PNY/],
  ['Supermicro', /^SuperMicro/i],
  ['Transcend', /^TS\d+[GT]/],
];
