const RUN_IDS = /\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b|\b0x[0-9a-f]+\b|\b(?=[a-f]*\d)[0-9a-f]{7,}\b/gi;
const TEMP_PATHS = /(?:\/private)?(?:\/tmp|\/var\/folders|[\\/]_?temp)[\\/][^\s'"`:,)]*/gi;
const TIMES = /\d{4}-\d\d-\d\d[T ][\d:.,]+Z?|\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? (?:\d+ )?[A-Z][a-z]{2}\b|\[gw\d+\]/g;
/** Digits that follow a letter are part of a name or an error code, such as `TS2322`. */
const AMOUNTS = /(?<![A-Za-z\d])\d+(?:\.\d+)*(?:m\d+(?:\.\d+)?)?(?: ?(?:[nµm]?s|m|min|seconds?)\b)?/g;
/** Long runs of letters mixed with digits, as in request ids and the names of pods. */
const RANDOM_WORDS = /\b(?=(?:[A-Za-z]*\d+[A-Za-z]){2})[A-Za-z\d]{5,}\b/g;

/** For names, in which a number may be all that tells two tests apart. */
export function withoutIds(text: string): string {
  return text.replace(TEMP_PATHS, '#').replace(TIMES, '#').replace(RUN_IDS, '#');
}

/** What stays the same when a message is printed again in another run. */
export function normalise(message: string): string {
  return withoutIds(message).replace(RANDOM_WORDS, '#').replace(AMOUNTS, '#').replace(/\s+/g, ' ');
}
