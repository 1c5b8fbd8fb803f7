import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { blockNames, nodeName, pathName, type SimulatedDrive, uniqueId } from './drives.js';
import { link, writeAttributes } from './files.js';
import { nvmeVendorId } from './nvme-replies.js';

const PCI_ROOT = 'devices/pci0000:00';

/** What a drive adds to sysfs: the folders that are its own, and links to them by path under the root. */
interface Entries {
  folders: string[];
  links: [path: string, target: string][];
}

/** Shows a drive in the sysfs tree at `root`, and returns the function that takes it out again. */
export function plugIntoSysfs(root: string, drive: SimulatedDrive, port: number): () => void {
  const write = drive.kind === 'nvme' ? nvme : drive.kind === 'virtio' ? virtio : scsi;
  const { folders, links } = write(root, drive, port);
  // The links come last and go first: a drive that can be found is whole.
  for (const [path, target] of links) link(join(root, path), target);
  return () => {
    for (const [path] of links.toReversed()) rmSync(join(root, path));
    for (const folder of folders) rmSync(folder, { recursive: true });
  };
}

/** The major and minor number of a drive's block device. */
export function deviceNumbers({ kind }: SimulatedDrive, port: number, namespaceIndex = 0): [number, number] {
  return [kind === 'nvme' ? 259 : kind === 'virtio' ? 254 : 8, (port - 1) * 16 + namespaceIndex];
}

function scsi(root: string, drive: SimulatedDrive, port: number): Entries {
  const sas = drive.kind === 'sas';
  const target = sas ? `0:0:${port}` : `${port}:0:0`;
  const folder = join(root, PCI_ROOT, sas ? `0000:00:03.0/host0/port-0:${port}` : `0000:00:17.0/ata${port}`);
  const device = join(folder, sas ? `end_device-0:${port}` : `host${port}`, `target${target}`, `${target}:0`);
  const [vendor = '', ...product] = sas ? drive.model.split(' ') : ['ATA', drive.model];
  const wwn = `5${uniqueId(drive).toString(16).padStart(15, '0')}`;
  writeAttributes(device, {
    vendor: vendor.padEnd(8),
    model: product.join(' ').padEnd(16).slice(0, 16),
    rev: drive.firmware.slice(-4),
    type: 0,
    state: 'running',
    wwid: `naa.${wwn}`,
    vpd_pg80: vpdPage(0x80, Buffer.from(drive.serial.padEnd(20))),
    vpd_pg83: vpdPage(0x83, Buffer.from(`01030008${wwn}`, 'hex')),
    ...(sas ? { sas_address: `0x${wwn}` } : { vpd_pg89: ataInformation(drive) }),
  });
  const links = block(join(device, 'block', drive.name), device, drive, deviceNumbers(drive, port));
  if (sas) {
    const endDevice = join(folder, `end_device-0:${port}/sas_device/end_device-0:${port}`);
    writeAttributes(endDevice, { phy_identifier: port, sas_address: `0x${wwn}` });
    writeAttributes(folder, { [`phy-0:${port}/sas_phy/phy-0:${port}/phy_identifier`]: port });
    links.unshift([`class/sas_device/${basename(endDevice)}`, endDevice]);
  } else {
    const ataLink = join(folder, `link${port}/ata_link/link${port}`);
    const { speed = 6, portSpeed } = drive.link ?? {};
    const limit = portSpeed ? `${portSpeed.toFixed(1)} Gbps` : '<unknown>';
    writeAttributes(ataLink, { sata_spd: `${speed.toFixed(1)} Gbps`, sata_spd_limit: limit, hw_sata_spd_limit: limit });
    writeAttributes(join(folder, `ata_port/ata${port}`), { port_no: port });
    links.unshift([`class/ata_link/link${port}`, ataLink]);
  }
  return { folders: [folder], links };
}

function nvme(root: string, drive: SimulatedDrive, port: number): Entries {
  const pci = pciFolder(root, port);
  const controller = join(pci, 'nvme', nodeName(drive));
  const identity = {
    model: drive.model.padEnd(40),
    serial: drive.serial.padEnd(20),
    firmware_rev: drive.firmware.padEnd(8),
    subsysnqn: `nqn.2014-08.org.example:${drive.serial}`,
  };
  writeAttributes(pci, { vendor: `0x${nvmeVendorId(drive).toString(16)}` });
  if (drive.link) pcieLink(pci, drive.link);
  writeAttributes(controller, { ...identity, address: basename(pci), transport: 'pcie', state: 'live' });
  link(join(controller, 'device'), pci);
  const entries: Entries = { folders: [pci], links: [] };

  // With native multipath the namespaces belong to the subsystem, and the controller has hidden paths to them.
  const subsystem = join(root, 'devices/virtual/nvme-subsystem', drive.name.replace(/nvme(\d+).*/, 'nvme-subsys$1'));
  if (drive.multipath) {
    writeAttributes(subsystem, identity);
    link(join(subsystem, nodeName(drive)), controller);
    entries.folders.push(subsystem);
    entries.links.push([`class/nvme-subsystem/${basename(subsystem)}`, subsystem]);
  }
  const owner = drive.multipath ? subsystem : controller;
  for (const [index, name] of blockNames(drive).entries()) {
    entries.links.push(...block(join(owner, name), owner, drive, deviceNumbers(drive, port, index)));
    const eui = (uniqueId(drive) * 256 + index).toString(16).padStart(16, '0');
    writeAttributes(join(owner, name), { nsid: index + 1, wwid: `eui.${eui}` });
    if (drive.multipath) entries.links.push(...block(join(controller, pathName(drive, name)), controller, drive));
  }
  entries.links.push([`class/nvme/${nodeName(drive)}`, controller]);
  return entries;
}

/** All drives share one bridge, so the last `portSpeed` holds for all. */
function pcieLink(pci: string, state: NonNullable<SimulatedDrive['link']>): void {
  const { speed, portSpeed = 16, width = 4, crcErrors = 0 } = state;
  const rate = (value: number): string => `${value.toFixed(1)} GT/s PCIe`;
  writeAttributes(join(pci, '..'), { max_link_speed: rate(portSpeed), max_link_width: 16 });
  writeAttributes(pci, {
    current_link_speed: rate(speed),
    current_link_width: width,
    max_link_speed: rate(16),
    max_link_width: 4,
    aer_dev_correctable: `BadTLP ${crcErrors}\nTOTAL_ERR_COR ${crcErrors}`,
  });
}

function virtio(root: string, drive: SimulatedDrive, port: number): Entries {
  const pci = pciFolder(root, port);
  const device = join(pci, `virtio${port}`);
  const folder = join(device, 'block', drive.name);
  writeAttributes(device, { vendor: '0x1af4', device: '0x0002' });
  writeAttributes(folder, { serial: Buffer.from(drive.serial) });
  return { folders: [pci], links: block(folder, device, drive, deviceNumbers(drive, port)) };
}

/** A block device; one with no numbers is hidden. */
function block(folder: string, device: string, drive: SimulatedDrive, numbers?: number[]): Entries['links'] {
  writeAttributes(folder, {
    size: Math.floor(drive.capacityBytes / 512 / (drive.namespaces ?? 1)),
    removable: 0,
    hidden: numbers ? 0 : 1,
    ...(numbers && { dev: numbers.join(':') }),
    // A virtio disk claims to rotate, whatever is behind it.
    'queue/rotational': drive.kind === 'sata-ssd' || drive.kind === 'nvme' ? 0 : 1,
    'queue/logical_block_size': 512,
    'queue/iostats': 1,
  });
  link(join(folder, 'device'), device);
  return ['class/block', 'block'].map((index) => [join(index, basename(folder)), folder]);
}

function pciFolder(root: string, port: number): string {
  const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
  return join(root, PCI_ROOT, '0000:00:01.0', `${hex(port >> 8, 4)}:${hex(port & 0xff, 2)}:00.0`);
}

function vpdPage(code: number, body: Buffer): Buffer {
  return Buffer.concat([Buffer.from([0, code, body.length >> 8, body.length & 0xff]), body]);
}

/** VPD page 0x89, which holds the drive's IDENTIFY data from byte 60: words, their text with swapped bytes. */
function ataInformation(drive: SimulatedDrive): Buffer {
  const identify = Buffer.alloc(512);
  const text = (value: string, word: number, length: number): number =>
    Buffer.from(value.padEnd(length).slice(0, length), 'latin1')
      .swap16()
      .copy(identify, word * 2);
  text(drive.serial, 10, 20);
  text(drive.firmware, 23, 8);
  text(drive.model, 27, 40);
  identify.writeUInt16LE(drive.kind === 'sata-ssd' ? 1 : 7200, 217 * 2);
  const header = Buffer.alloc(56);
  header.write('linux   libata          3.00', 4);
  header.writeUInt8(0xec, 52);
  return vpdPage(0x89, Buffer.concat([header, identify]));
}
