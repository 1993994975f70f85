const KIND = /^(virtual$|(?:virtual|folder|usb|hid|wbdi|replay):)(.*)/is;
/** A hardware id or an instance path, as Device Manager shows it. */
const HARDWARE_ID = /^(?:(usb|hid):)?(?:(usb|hid)\\*)?vid_([\da-f]{4})[&:_]pid_([\da-f]{4})(?![\da-f])/i;
const BARE_IDS = /^(0x)?[\da-f]{4}:(0x)?[\da-f]{4}$/i;

/** A sensor as it was typed, in the one spelling that the rest of the code knows. A path keeps its case. */
export function sensorName(typed: string): string {
  const [, given, bus, vendor, product] = HARDWARE_ID.exec(typed.trim()) ?? [];
  if (vendor) return `${given ?? bus ?? 'usb'}:${vendor}:${product}`.toLowerCase();
  if (BARE_IDS.test(typed.trim())) return `usb:${typed.trim()}`.toLowerCase();
  const [, kind, rest] = KIND.exec(typed) ?? [];
  if (!kind) return typed;
  return /^(folder|wbdi|replay)/i.test(kind) ? kind.toLowerCase() + rest : typed.toLowerCase();
}
