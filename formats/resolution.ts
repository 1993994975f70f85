export const CM_PER_INCH = 2.54;

// Programs that know nothing of the scan write a screen's resolution: 72, 96, 120, 144 or 192.
export const MIN_DPI = 200;
export const MAX_DPI = 4000;

/** In whole dots, or nothing if no fingerprint sensor has such a resolution. */
export function plausibleDpi(dpi = 0): number | undefined {
  const whole = Math.round(dpi);
  return whole >= MIN_DPI && whole <= MAX_DPI ? whole : undefined;
}
