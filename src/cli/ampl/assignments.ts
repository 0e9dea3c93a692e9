import { readFileSync } from 'node:fs';
import { decodeText } from '../../nl/read/decode.js';
import { UsageError, withFile } from '../failure.js';
import { assign, type Assignment } from './keywords.js';

/** `key=value`, `key = value` or `key value`, with the value bare or in either kind of quotes. */
const ASSIGNMENT =
  /(=*[^\s=]+|=+)(?:(?:\s*=\s*|\s+(?![^\s"']*=))(?:"([^"]*)"|'([^']*)'|(\S+))|\s*=)?/g;
/** The keywords that need no value. Quoted text is matched only to be passed over. */
const BARE_KEYWORD = /"[^"]*"|'[^']*'|(?<!\S)(version|relax)(?!\S|\s*[=\d])/gi;
const COMMENT = /("[^"]*")|(?<!\S)#.*/g;
/** Pyomo passes a path that holds spaces as one argument, with no quotes. */
const UNQUOTED_PATH = /^(option_file_name|output_file)=(?!["'])(?!.*\s\w+=)(.*)$/is;

/** Reads options as AMPL writes them. */
export function parseAssignments(text: string): Assignment[] {
  const complete = text.replace(BARE_KEYWORD, (match, bare) => (bare ? `${bare}=1` : match));
  return Array.from(complete.matchAll(ASSIGNMENT), ([, name, doubleQuoted, singleQuoted, bare]) =>
    assign(name, doubleQuoted ?? singleQuoted ?? bare),
  );
}

/** An assignment may be spread over several arguments, and an argument may hold several. */
export function parseArguments(args: readonly string[]): Assignment[] {
  return parseAssignments(args.map((arg) => arg.replace(UNQUOTED_PATH, '$1="$2"')).join(' '));
}

/** Reads a file in the manner of `ipopt.opt`. */
export function readOptionFile(path: string): Assignment[] {
  const text = decodeText(withFile('read', path, () => readFileSync(path)));
  return text.split(/\r*\n|\r/).flatMap((line, index) => {
    try {
      return parseAssignments(line.replace(COMMENT, '$1'));
    } catch (cause) {
      if (!(cause instanceof UsageError)) throw cause;
      throw new UsageError(`${path}, line ${index + 1}: ${cause.message}`, { cause });
    }
  });
}
