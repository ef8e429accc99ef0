// Cuts generated source text into a list of tokens, again and again. Arguments: lines, rounds.
struct Rng(i64);

impl Rng {
    fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0 * 48271 % 2147483647;
        self.0 % limit
    }
}

enum Token<'a> {
    Keyword(&'a str),
    Name(&'a str),
    Number(i64),
    Text(&'a str),
    Symbol(&'a str),
    Newline,
}

struct Lexer<'a> {
    source: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    fn peek(&self) -> Option<u8> {
        self.source.as_bytes().get(self.at).copied()
    }

    fn eat_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
        &self.source[start..self.at]
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            match self.peek()? {
                b' ' => self.at += 1,
                b'#' => _ = self.eat_while(|c| c != b'\n'),
                b'\n' => {
                    self.at += 1;
                    return Some(Token::Newline);
                }
                b'0'..=b'9' => {
                    return Some(Token::Number(
                        self.eat_while(|c| c.is_ascii_digit()).parse().ok()?,
                    ))
                }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                    let word = self.eat_while(|c| c.is_ascii_alphanumeric() || c == b'_');
                    return Some(match word {
                        "let" | "if" | "else" | "while" | "return" => Token::Keyword(word),
                        _ => Token::Name(word),
                    });
                }
                b'"' => {
                    self.at += 1;
                    let text = self.eat_while(|c| c != b'"');
                    self.at += 1;
                    return Some(Token::Text(text));
                }
                _ => {
                    let start = self.at;
                    self.at += 1;
                    if self.peek() == Some(b'=') {
                        self.at += 1;
                    }
                    return Some(Token::Symbol(&self.source[start..self.at]));
                }
            }
        }
    }
}

fn tokenize(source: &str) -> Vec<Token<'_>> {
    Lexer { source, at: 0 }.collect()
}

fn generate(lines: i64) -> String {
    let names = ["i", "count", "total_size", "Buffer", "remaining_attempts_today"];
    let mut rng = Rng(1);
    let mut source = String::new();
    for _ in 0..lines {
        let name = names[rng.below(5) as usize];
        let n = rng.below(100000);
        source += &match rng.below(4) {
            0 => format!("let {name}{} = ({name} + {n}) * 2\n", n % 10),
            1 => format!("if {name} <= {n} return \"value number {n}\" else log(\"ok\")\n"),
            2 => format!("while {name} != 0 {name} -= step[{n}]\n"),
            _ => format!("  report({name}, {n}) # checked on day {n}\n"),
        };
    }
    source
}

fn main() {
    let args: Vec<i64> = std::env::args().skip(1).map(|arg| arg.parse().unwrap()).collect();
    let source = generate(args[0]);
    let (mut count, mut weight) = (0, 0);
    for _ in 0..args[1] {
        for token in tokenize(&source) {
            count += 1;
            weight += match token {
                Token::Keyword(word) => 7 * word.len() as i64,
                Token::Name(text) | Token::Text(text) => text.len() as i64,
                Token::Number(n) => n,
                Token::Symbol("(") => 3,
                Token::Symbol(_) | Token::Newline => 1,
            };
        }
    }
    println!("{count} tokens, weight {weight}");
}
