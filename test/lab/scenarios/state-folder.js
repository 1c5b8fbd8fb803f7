const FOLDER = '/var/lib/private/drivewatch';

/** Puts the state on a small ext4 of its own, which is then filled, made read-only and frozen. Leaves the service stopped. */
export async function stateFolder(t, { guest, unit, get, journal, events }) {
  await guest.output(`systemctl stop drivewatch
    disk=/dev/$(lsblk -dno NAME,MODEL | awk '/scsi_debug/ {print $1}')
    mkfs.ext4 -qF -m 0 $disk; mount $disk ${FOLDER}; rmdir ${FOLDER}/lost+found
    systemctl start drivewatch`);
  const count = async (words) => (await journal()).filter((line) => line.includes(words)).length;
  const faults = {
    full: [`cat /dev/zero >${FOLDER}/filler || true`, `rm ${FOLDER}/filler`],
    'read-only': [`until mount -o remount,ro ${FOLDER}; do sleep 1; done`, `mount -o remount,rw ${FOLDER}`],
    frozen: [`fsfreeze -f ${FOLDER}`, `fsfreeze -u ${FOLDER}`],
  };
  const pid = await unit('MainPID');
  let round = 0;
  for (const [name, [harm, repair]] of Object.entries(faults)) {
    await guest.output(harm);
    await guest.until(`word of a ${name} folder`, async () => (await count('cannot be used')) > round);
    const since = events('reading').length;
    await guest.until('readings pushed from memory', () => events('reading').length > since);
    t.equal((await get('/metrics')).status, 200, `it serves and pushes while the folder is ${name}`);
    await guest.output(repair);
    await guest.until('word that it works again', async () => (await count('works again')) > round);
    round++;
  }
  t.equal(await unit('MainPID'), pid, 'all as one process');
  await guest.output(`systemctl stop drivewatch; umount ${FOLDER}`);
}
