// Solves random sudokus by backtracking on the cell with the fewest choices. Arguments: puzzles, clues.
struct Rng(i64);

impl Rng {
    fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0 * 48271 % 2147483647;
        self.0 % limit
    }
}

#[derive(Default)]
struct Board {
    cells: [[i64; 9]; 9],
    rows: [i64; 9],
    columns: [i64; 9],
    boxes: [i64; 9],
    guesses: i64,
}

impl Board {
    fn used(&self, row: usize, column: usize) -> i64 {
        self.rows[row] | self.columns[column] | self.boxes[row / 3 * 3 + column / 3]
    }

    fn choices(&self, row: usize, column: usize) -> Vec<i64> {
        let used = self.used(row, column);
        (1..=9).filter(|digit| used & (1 << digit) == 0).collect()
    }

    /// Puts the digit in an empty cell, or takes it out again.
    fn toggle(&mut self, row: usize, column: usize, digit: i64) {
        self.cells[row][column] ^= digit;
        self.rows[row] ^= 1 << digit;
        self.columns[column] ^= 1 << digit;
        self.boxes[row / 3 * 3 + column / 3] ^= 1 << digit;
    }

    fn tightest_cell(&self) -> Option<(usize, usize)> {
        let mut best = None;
        let mut most_used = -1;
        for row in 0..9 {
            for column in 0..9 {
                if self.cells[row][column] != 0 {
                    continue;
                }
                let used = self.used(row, column).count_ones() as i64;
                if used > most_used {
                    most_used = used;
                    best = Some((row, column));
                }
            }
        }
        best
    }

    /// Counts solutions, and stops at the limit.
    fn solve(&mut self, limit: i64) -> i64 {
        let Some((row, column)) = self.tightest_cell() else { return 1 };
        let mut found = 0;
        for digit in self.choices(row, column) {
            self.guesses += 1;
            self.toggle(row, column, digit);
            found += self.solve(limit - found);
            self.toggle(row, column, digit);
            if found == limit {
                break;
            }
        }
        found
    }
}

fn main() {
    let args: Vec<i64> = std::env::args().skip(1).map(|arg| arg.parse().unwrap()).collect();
    let (puzzles, clues) = (args[0], args[1]);
    let mut rng = Rng(1);
    let (mut solutions, mut guesses) = (0, 0);
    for _ in 0..puzzles {
        let mut board = Board::default();
        let shift = rng.below(9) as usize;
        for _ in 0..clues {
            let (row, column) = (rng.below(9) as usize, rng.below(9) as usize);
            let digit = (row * 3 + row / 3 + column + shift) % 9 + 1;
            if board.cells[row][column] == 0 {
                board.toggle(row, column, digit as i64);
            }
        }
        solutions += board.solve(50);
        guesses += board.guesses;
    }
    println!("{solutions} solutions, {guesses} guesses");
}
