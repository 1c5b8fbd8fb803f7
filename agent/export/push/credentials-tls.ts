import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { createSecureContext, type SecureContext } from 'node:tls';
import { decodeText } from '../../../parsers/text.js';
import type { FileRole } from './client-access.js';
import { type FileContent, fileError } from './credentials-file.js';

/** The authorities and client certificate in these files. Throws for a file that cannot be used, without quoting it. */
export function secureContextOf(contents: FileContent[]): SecureContext {
  const find = (role: FileRole): FileContent | undefined => contents.find((content) => content.role === role);
  const caFile = find('ca-file');
  const certFile = find('cert-file');
  const ca = caFile && certificatesIn(caFile).map(String);
  if (!certFile) return createSecureContext({ ca });

  const chain = certificatesIn(certFile);
  const keyFile = find('key-file') ?? certFile;
  const key = keyIn(keyFile);
  const own = chain.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) throw fileError(keyFile, `does not hold the key of ${certFile.path}. Give the pair that belongs together`);
  const cert = [own, ...chain.filter((certificate) => certificate !== own)].join('\n');
  try {
    return createSecureContext({ ca, cert, key: key.export({ type: 'pkcs8', format: 'pem' }) });
  } catch (error) {
    throw fileError(certFile, `is refused by OpenSSL (${(error as Error).message}). Issue a new certificate`);
  }
}

function certificatesIn(content: FileContent): X509Certificate[] {
  const blocks = pemBlocks(content, 'CERTIFICATE');
  try {
    // A file with no PEM block may be DER.
    return (blocks.length > 0 ? blocks : [content.bytes]).map((block) => new X509Certificate(block));
  } catch {
    throw fileError(content, 'holds no certificate, or a damaged one. Give a PEM file');
  }
}

function keyIn(content: FileContent): KeyObject {
  const [block = ''] = pemBlocks(content, 'PRIVATE KEY');
  if (/ENCRYPTED/.test(block)) throw fileError(content, 'has a passphrase. Remove it with "openssl pkey"');
  try {
    return createPrivateKey(block);
  } catch {
    throw fileError(content, 'holds no private key, or a damaged one. Give the key as PEM');
  }
}

/** Without the indentation and blank lines that pasting leaves. */
function pemBlocks({ bytes }: FileContent, label: string): string[] {
  const blocks = decodeText(bytes).match(/-----BEGIN\s[^-]+-----.*?-----END\s[^-]+-----/gs) ?? [];
  return blocks
    .map((block) => block.replace(/\s+/g, (gap) => (gap.includes('\n') ? '\n' : ' ')))
    .filter((block) => block.endsWith(`${label}-----`));
}
