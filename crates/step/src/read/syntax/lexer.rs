//! Splits the bytes of a file into tokens.

/// A token. The lexer never fails: what it does not know is left for the parser to refuse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Keyword(&'a [u8]),
    /// The digits after `#`.
    Reference(&'a [u8]),
    Number(&'a [u8]),
    /// What lies between the quotes, still escaped.
    Text(&'a [u8]),
    /// What lies between the dots.
    Enumeration(&'a [u8]),
    Symbol(u8),
    /// The end of the file, which may fall inside a string or a comment.
    End,
}

impl Token<'_> {
    pub(super) fn is_keyword(self, word: &str) -> bool {
        matches!(self, Token::Keyword(found) if found.eq_ignore_ascii_case(word.as_bytes()))
    }

    /// The token as a message names it.
    pub(super) fn describe(self) -> String {
        let quoted = |prefix, bytes: &[u8]| format!("`{prefix}{}`", bytes[..bytes.len().min(40)].escape_ascii());
        match self {
            Token::Keyword(bytes) | Token::Number(bytes) => quoted("", bytes),
            Token::Reference(digits) => quoted("#", digits),
            Token::Enumeration(word) => quoted(".", word),
            Token::Symbol(byte) => quoted("", &[byte]),
            Token::Text(_) => "a string".into(),
            Token::End => "the end of the file".into(),
        }
    }
}

/// A place in the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub offset: usize,
    pub line: usize,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    bytes: &'a [u8],
    at: Position,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(bytes: &'a [u8], at: Position) -> Self {
        Self { bytes, at }
    }

    /// The place just after the last token.
    pub(super) fn position(&self) -> Position {
        self.at
    }

    pub(super) fn next(&mut self) -> Token<'a> {
        self.skip_blanks();
        let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        match self.rest() {
            [] => Token::End,
            [b'\'', ..] => self.text(),
            [b'#', b'0'..=b'9', ..] => Token::Reference(&self.run(|byte| byte.is_ascii_digit())[1..]),
            [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => {
                Token::Number(self.run(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-')))
            }
            [b'.', ..] => {
                let word = &self.run(is_word)[1..];
                self.at.offset += usize::from(self.rest().starts_with(b"."));
                Token::Enumeration(word)
            }
            [b'A'..=b'Z' | b'a'..=b'z' | b'!', ..] => Token::Keyword(self.run(|byte| is_word(byte) || byte == b'-')),
            [byte, ..] => {
                self.at.offset += 1;
                Token::Symbol(*byte)
            }
        }
    }

    /// Moves past the next occurrence of `mark`, whatever token it lies in, and says whether there was one.
    pub(super) fn skip_past(&mut self, mark: &[u8]) -> bool {
        let found = self.rest().windows(mark.len()).position(|window| window == mark);
        found.inspect(|start| (0..start + mark.len()).for_each(|_| self.step())).is_some()
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at.offset..]
    }

    /// Takes one byte and all those after it that pass the test.
    fn run(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = 1 + rest[1..].iter().take_while(|&&byte| test(byte)).count();
        self.at.offset += length;
        &rest[..length]
    }

    /// Passes one byte, and counts a line at LF, CRLF or a lone CR.
    fn step(&mut self) {
        let ends_line = match self.rest() {
            [b'\r', b'\n', ..] => false,
            [b'\r' | b'\n', ..] => true,
            _ => false,
        };
        self.at.line += usize::from(ends_line);
        self.at.offset += 1;
    }

    fn skip_blanks(&mut self) {
        loop {
            match self.rest() {
                [0..=b' ', ..] => self.step(),
                [b'/', b'*', ..] => self.skip_comment(),
                _ => return,
            }
        }
    }

    fn skip_comment(&mut self) {
        self.at.offset += 2;
        while !matches!(self.rest(), [] | [b'*', b'/', ..]) {
            self.step();
        }
        self.at.offset = self.bytes.len().min(self.at.offset + 2);
    }

    fn text(&mut self) -> Token<'a> {
        self.at.offset += 1;
        let start = self.at.offset;
        loop {
            match self.rest() {
                [] => return Token::End,
                [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => self.at.offset += 2,
                // `\S\'` is the section sign, unless it is the end of a path such as 'C:\S\'.
                [b'\\', b'S', b'\\', b'\'', after, ..] if !b",)".contains(after) => self.at.offset += 4,
                [b'\'', ..] => break,
                _ => self.step(),
            }
        }
        self.at.offset += 1;
        Token::Text(&self.bytes[start..self.at.offset - 1])
    }
}
