import AdmZip from 'adm-zip';

/** The bytes of an archive that holds `{ path: text }`. */
export function zip(files) {
  const archive = new AdmZip();
  for (const [path, text] of Object.entries(files)) archive.addFile(path, Buffer.from(text));
  return archive.toBuffer();
}
