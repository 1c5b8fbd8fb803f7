import { analysedHost, readable, target } from './analysis.js';

const TOLD = /^(drive\.|ticket\.(opened|closed))/;

/** A host whose drives are given as `{slot: serial}` or `{slot: [serial, outcome]}`. Rounds are five minutes apart. */
export function rack() {
  let host = analysedHost();
  let now = 0;
  const self = {
    state: host.state,
    events: [],
    /** Reads all drives, which get their device names in the order given. Tells what happened, a line an event. */
    see(layout, seconds = 300) {
      now += seconds;
      const pairs = Object.entries(layout).map(([slot, entry], index) => {
        const [serial, outcome = readable(serial)] = [entry].flat();
        return [target(`sd${'abcdefgh'[index]}`, { slot, identity: { serial } }), outcome];
      });
      self.events = host.round(now, ...pairs);
      return self.events.filter(({ event }) => TOLD.test(event)).map(line);
    },
    reboot() {
      const memory = JSON.parse(JSON.stringify(host.state.memory));
      host = host.restarted();
      self.state = Object.assign(host.state, { memory });
      return self;
    },
    drive: (serial) => [...host.state.drives.values()].find(({ info }) => info.serial === serial),
    findings: (serial) => self.drive(serial).health.findings.map(({ code, level }) => `${code} ${level}`),
  };
  return self;
}

/** A rack that has had one round. */
export function rackOf(layout) {
  const host = rack();
  host.see(layout);
  return host;
}

function line({ event, drive, previous, from, to, resolution, failure_type }) {
  const words = [event.replace('drive.', ''), drive.serial, previous?.serial, from, to, resolution ?? failure_type];
  return words.filter(Boolean).join(' ');
}
