/** smartctl_exporter's name for a device: `sda`, `nvme0`, `bus_0_megaraid_1`. */
export function exporterLabel(path: string, type = ''): string {
  const name = path.replace(/^\/dev\/(disk\/by-(id|path)\/)?/, '').replaceAll('/', '_');
  return type.includes(',') ? `${name}_${type.replaceAll(',', '_')}` : name;
}
