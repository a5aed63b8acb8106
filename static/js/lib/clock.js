// Times of the service day, in minutes. They continue past 24:00 and know no time zone.
const pad = (number) => String(number).padStart(2, "0");
const secondsOf = (minutes) => Math.round(minutes * 60) + (minutes < 0 ? 86400 : 0);

export const minuteOf = (minutes) => pad(Math.floor(secondsOf(minutes) / 60) % 60);

export function formatClock(minutes) {
  const seconds = secondsOf(minutes);
  return `${pad(Math.floor(seconds / 3600))}:${minuteOf(minutes)}${seconds % 60 ? `:${pad(seconds % 60)}` : ""}`;
}

/** Reads 7, 7:30, 7.30 and 0730; anything else is null. */
export function parseClock(text) {
  const match = /^(\d{1,2})(?:[:.]?([0-5]\d))?$/.exec(text?.trim() ?? "");
  return match && match[1] * 60 + Number(match[2] ?? 0);
}
