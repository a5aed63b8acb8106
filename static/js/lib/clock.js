// Times of the service day, in minutes. They continue past 24:00 and know no time zone.

/** @param {number} number */
const pad = (number) => String(number).padStart(2, "0");
/** @param {number} minutes */
function secondsOf(minutes) {
  const seconds = Math.round(minutes * 60);
  return seconds < 0 ? seconds + 86400 : seconds;
}

/** @param {number} minutes */
export const minuteOf = (minutes) => pad(Math.floor(secondsOf(minutes) / 60) % 60);

/** @param {number} minutes */
export function formatClock(minutes) {
  const seconds = secondsOf(minutes);
  return `${pad(Math.floor(seconds / 3600))}:${minuteOf(minutes)}${seconds % 60 ? `:${pad(seconds % 60)}` : ""}`;
}

/**
 * Reads 7, 7:30, 7.30 and 0730; anything else is null.
 * @param {string | null} text
 */
export function parseClock(text) {
  const match = /^(\d{1,2})(?:[:.]?([0-5]\d))?$/.exec(text?.trim() ?? "");
  return match && Number(match[1]) * 60 + Number(match[2] ?? 0);
}

/**
 * Reads a signed number of minutes, such as 3, +1,5, −2:30 or 2′30″; anything else is null.
 * @param {string} text
 */
export function parseShift(text) {
  const match = /^([-−+]?)(\d{1,4}(?:[.,]\d+)?)(?:[:′']([0-5]\d)[″"]?)?$/.exec(text.trim());
  if (!match) return null;
  const [, sign, minutes, seconds = 0] = match;
  return (Number(minutes.replace(",", ".")) + Number(seconds) / 60) * (/[-−]/.test(sign) ? -1 : 1);
}
