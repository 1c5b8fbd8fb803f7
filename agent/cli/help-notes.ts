// The longer notes of --help. The man page is made from them, a paragraph at a time.

export const EXPLAIN_NOTES = `
A file may hold several drives, or the output of pdsh or grep for several
hosts. Of one drive's dated reports only the newest is judged; give a history
to "replay". Base64 mail is not decoded: save the attachment.

Exits with 1 if any part was not read, whatever the drives' health.`;

export const REPLAY_NOTES = `
Reads iostat -x logs, diskstats captures, kernel logs, daily CSV,
smartctl reports (JSON or text) and attribute logs of smartd.

With --join the files must be of one kind. They are sorted by their first
times and not interleaved, so one drive's files must not overlap.

Daily CSV: "model" chooses the vendor profile, and "failure" is ignored. A blank
cell, NULL, NA or -1 is unknown. Numbers and serials that a spreadsheet rounded
are left out.

smartd's logs lack the SMART status, thresholds, self-tests and attribute names,
so "ok" says less, and many SSDs get no bytes written. They were tested on
made-up logs only.

Kernel logs: drives are known by device name alone. Plain dmesg has no date, so
the boot is shown as 00:00 today.

iostat: -s, --dec=0 and -o JSON are not read, and a -g group counts as a drive.
The first report is the average since boot, and is left out. iostat does not
show requests in flight, so a saturated drive may get a "watch" that a diskstats
capture would clear.

Exits with 1 if any part was not read, whatever the drives' health.`;
