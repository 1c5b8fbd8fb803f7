import { source } from './contents.js';

/** A script of this folder, with each `#include NAME` replaced by shell/NAME: a removal's scripts outlive the files. */
export function shellScript(path: string): string {
  return source(`scripts/package/${path}`).replace(/^( *)#include (\S+)\n/gm, (_, indent: string, name: string) =>
    shellScript(`shell/${name}`).replace(/^(?=.)/gm, indent),
  );
}
