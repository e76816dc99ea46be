/** As much of a shell as the docs use. No real one is started, so that every word is known before it runs. */

const TOKEN = /#.*|(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs;
const QUOTED = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gs;

function unquoted(token) {
  return token.replace(
    QUOTED,
    (_, single, double, escaped) => single ?? escaped ?? double.replace(/\\(["\\])/g, "$1"),
  );
}

/** Each has its `words`, the file that its `output` goes to, and whether it only shows a command's form. */
export function splitCommands(text) {
  const commands = [{ words: [] }];
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith("#"));
  for (let token; (token = tokens.shift());) {
    const command = commands.at(-1);
    if (["&&", "||", "|", ";"].includes(token)) commands.push({ words: [] });
    else if (token === ">") command.output = unquoted(tokens.shift());
    else if (command.words.length > 0 || !/^[A-Z_]+=/.test(token)) command.words.push(unquoted(token));
    if (/^(<\w|\[-)/.test(token)) command.isForm = true;
  }
  return commands;
}

/** `known` says of each flag whether it takes a value. Any other is refused, as it might reach past loopback. */
export function splitFlags(words, known) {
  const flags = [];
  const operands = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (!word.startsWith("-")) operands.push(word);
    else if (!(word in known)) throw new Error(`the test of the docs does not know the flag ${word}`);
    else flags.push(known[word] ? [word, words[++at]] : [word]);
  }
  return { flags, operands };
}

export function flagTable(withValue, bare) {
  const entries = (list, takesValue) => list.split(" ").map((flag) => [flag, takesValue]);
  return Object.fromEntries([...entries(withValue, true), ...entries(bare, false)]);
}
