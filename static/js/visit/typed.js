// Reads an entry's fields as its Django form would, by the rules that the form describes of itself.
import { secondsBetween, wallTime } from "../offline/clock.js";
import { say } from "../offline/page.js";
import { blocking, localNumber, rules } from "./rules.js";

const UNPRINTABLE = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u202a-\u202e\u2066-\u2069\ufffe\uffff]/g;
const PICTURE = /^$|^application\/octet-stream$|^image\/(?!gif|svg|bmp|tiff)/;

/** What a field's reader throws to refuse it. */
class Refused extends Error {}

function refuse(message) {
  throw new Refused(message);
}

function ranged(number, { between: [lowest, highest], low, high }) {
  return number < lowest ? refuse(low) : number > highest ? refuse(high) : number;
}

function sized(files, field) {
  if (files.some((file) => file.size === 0)) refuse(field.empty);
  if (files.length > field.most) refuse(field.many);
  if (files.reduce((sum, file) => sum + (file.size ?? 0), 0) > field.bytes) refuse(field.large);
  return files;
}

/** The levels of a bare row or column of numbers, or null for a table with frequencies or labels, which the server reads. */
function bareLevels(text) {
  const lines = text.split(/\r\n|\n|\r/).map((line) => line.trim());
  const cells = lines.length > 1 ? lines : lines[0].split(/ *[;\t] *| +/);
  if (!cells.every((cell) => /^-?\d{1,4}([.,]\d{1,2})?$/.test(cell))) return null;
  if (cells.some((cell) => cell.includes(",")) && cells.some((cell) => cell.includes("."))) return null;
  const levels = cells.map((cell) => Number(cell.replace(",", ".")));
  return levels.filter((level) => level >= 200 && level in rules.aWeighting).length < 3 ? levels : null;
}

/** Each takes a field's trimmed text, which is not empty, and gives its value. */
const READERS = {
  number(text, field) {
    const match = /^[+-]?\d{1,9}(?:\.(\d+))?$/.exec(text.replace("−", "-").replace(",", "."));
    return match && (match[1] ?? "").length <= field.places ? ranged(Number(match[0]), field) : refuse(field.invalid);
  },
  whole: (text, field) => (/^[+-]?\d+(\.0*)?$/.test(text) ? ranged(Number(text), field) : refuse(field.invalid)),
  text(text, field) {
    const stored = text.replace(UNPRINTABLE, " ").normalize("NFC").trim();
    const count = [text.replaceAll("\r\n", "\n"), stored.replaceAll("\r\n", "\n")].map((each) => [...each].length).find((each) => each > field.most);
    if (text.includes("\0")) refuse(field.null);
    return count ? refuse(field.long.replace("{count}", count)) : stored || null;
  },
  tick: (text) => text.toLowerCase() !== "false" || null,
  lookup: () => null,
  choice: (text, field) => (field.choices.includes(text) ? text : refuse(field.invalid.replace("{value}", () => text))),
  instrument: (text, field) => (/^\d+$/.test(text) ? text : refuse(field.invalid)),
  moment(text, field, pack) {
    const wall = text.length === 16 ? `${text}:00` : text;
    const moment = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?$/.test(wall) ? new Date(`${wall}Z`) : null;
    if (!moment?.toJSON()?.startsWith(wall.slice(0, 19)) || !moment.getUTCFullYear()) refuse(field.invalid);
    if (moment.getUTCFullYear() < field.years[0] || moment.getUTCFullYear() > field.years[1]) refuse(field.implausible);
    return secondsBetween(wallTime(pack), wall) > field.slack ? refuse(field.future) : wall;
  },
  time: (text, field) => (/^([01]?\d|2[0-3]):[0-5]?\d(:[0-5]?\d(\.\d+)?)?$/.test(text) ? text : refuse(field.invalid)),
  spectrum(text, { sets, between: [lowest, highest] }) {
    const levels = bareLevels(text);
    if (!levels) return {};
    const bands = sets.find((each) => each.length === levels.length);
    const wanted = new Intl.ListFormat(document.documentElement.lang, { type: "disjunction" });
    if (!bands) refuse(say("bandCount", { count: levels.length, wanted: wanted.format(sets.map((each) => `${each.length}`)) }));
    const stray = levels.find((level) => level < lowest || level > highest);
    if (stray !== undefined) refuse(say("bandRange", { value: localNumber(stray), lowest, highest }));
    return Object.fromEntries(bands.map((band, place) => [band, levels[place]]));
  },
};

function valueOf(entry, name, field, pack) {
  const files = entry.files?.[field.kind === "spectrum" ? `${name}_file` : name] ?? [];
  if (field.kind === "files" || field.kind === "photo") {
    if (!files.length) return entry.record && field.required ? [] : null; // the server has it already
    sized(files, field);
    return field.kind === "photo" && !PICTURE.test(files.at(-1).type ?? "") ? refuse(say("notAPicture")) : files;
  }
  if (files.length) return files.at(-1).size > field.bytes ? refuse(say("sheetTooLarge")) : {};
  const text = (entry.values[name] ?? "").trim();
  return text ? READERS[field.kind](text, field, pack) : null;
}

const isGiven = (value) => value !== null && value !== undefined;

/** The tests of `noiseapp/base/forms/objections.py`. */
const TESTS = {
  given: (...found) => found.some(isGiven),
  empty: (found) => !isGiven(found),
  denied: (found) => found === "False",
  below: (found, bound) => isGiven(found) && isGiven(bound) && found < bound,
};

/** The lookup that gave the typed position, if the inspector has neither moved nor confirmed it. */
function unconfirmedLookup(typed, { same }) {
  try {
    const found = JSON.parse(typed.looked_up);
    const isAt = (axis) => Math.abs(parseFloat(typed[axis].replace(",", ".")) - found[axis]) < same;
    return !typed.position_confirmed && isAt("lat") && isAt("lon") ? found : null;
  } catch {
    return null;
  }
}

/** Whether a text still holds the address that was looked up. A unit may follow it, but no digit that changes its number. */
function isNamedIn({ address }, text = "") {
  const longer = /\d$/.test(address) ? /^\.?\d/ : /^([\p{L}\p{N}_]|[^\p{L}\p{N}_]*\d)/u;
  return !address || (text.includes(address) && !longer.test(text.slice(text.indexOf(address) + address.length)));
}

/** An entry's values as the form of `part` cleans them, null where empty and absent where refused, and those refusals. */
export function cleaned(pack, entry, part, { without = "" } = {}) {
  const { fields = {}, objections = [], addressBox } = rules.parts[part] ?? {};
  const lookup = fields.looked_up && unconfirmedLookup(entry.values, fields.looked_up);
  const left = lookup && !isNamedIn(lookup, entry.values[addressBox]); // the server then drops the position
  if (left) entry = { ...entry, values: { ...entry.values, lat: "", lon: "", position_error: "" } };
  const [values, slips] = [{}, []];
  const blame = (name, message) => {
    delete values[name];
    slips.push(blocking(name, message));
  };
  for (const [name, field] of Object.entries(fields).filter(([name]) => name !== without)) {
    try {
      values[name] = valueOf(entry, name, field, pack);
      if (field.required && values[name] === null) blame(name, field.required);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      blame(name, error.message);
    }
  }
  const passes = ([test, ...asked]) => TESTS[test](...asked.map((each) => (typeof each === "string" ? values[each] : each)));
  for (const { field, message, when } of objections) if (field in values && when.every(passes)) blame(field, message);
  if (lookup && !left) blame("position_confirmed", fields.looked_up.unconfirmed);
  return { values, slips };
}
