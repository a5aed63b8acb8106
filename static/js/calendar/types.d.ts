/** As in a scenario file. Dates are `YYYY-MM-DD`. */
export interface Calendar {
  from: string;
  to: string;
  holidays: { date: string; as: string; name: string }[];
  periods: { id: string; dates: (string | [string, string])[] }[];
}

/** The answer of `POST /api/v1/calendar/dates/`. */
export interface Described {
  dates: string[];
  words: string;
  typed: Record<string, string>;
  spans: string;
}

/** A calendar with, for each date, the figures of `DateSummary` in solver/analysis/unusual_dates.py. */
export interface Year {
  calendar: Calendar;
  dates: [group: number, trains: number, added: number, missing: number, closures: number][];
}
