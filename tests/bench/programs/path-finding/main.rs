// Cheapest routes across a random terrain, by Dijkstra's algorithm. Arguments: side, routes.
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

/// The hash of the `rustc-hash` crate, which is what one reaches for when SipHash is too slow.
#[derive(Default)]
struct FxHasher(u64);

impl Hasher for FxHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = self.0.wrapping_add(word).wrapping_mul(0xf1357aea2e62a9c5);
    }

    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }
}

type Map<K, V> = HashMap<K, V, BuildHasherDefault<FxHasher>>;

struct Rng(i64);

impl Rng {
    fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0 * 48271 % 2147483647;
        self.0 % limit
    }
}

type Point = (i64, i64);

struct Terrain {
    side: i64,
    /// The cost of entering each square; 0 is a wall.
    costs: Vec<Vec<i64>>,
}

impl Terrain {
    fn cost(&self, (x, y): Point) -> i64 {
        self.costs[y as usize][x as usize]
    }

    fn neighbours(&self, (x, y): Point) -> impl Iterator<Item = Point> + '_ {
        [(1, 0), (0, 1), (-1, 0), (0, -1)].into_iter().map(move |(dx, dy)| (x + dx, y + dy)).filter(
            |&(x, y)| x >= 0 && y >= 0 && x < self.side && y < self.side && self.cost((x, y)) > 0,
        )
    }

    fn cheapest(&self, start: Point, goal: Point) -> Option<i64> {
        let mut best = Map::from_iter([(start, 0)]);
        let mut frontier = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((cost, point))) = frontier.pop() {
            if point == goal {
                return Some(cost);
            }
            if cost > best[&point] {
                continue;
            }
            for next in self.neighbours(point) {
                let total = cost + self.cost(next);
                let known = best.entry(next).or_insert(i64::MAX);
                if total < *known {
                    *known = total;
                    frontier.push(Reverse((total, next)));
                }
            }
        }
        None
    }
}

fn main() {
    let args: Vec<i64> = std::env::args().skip(1).map(|arg| arg.parse().unwrap()).collect();
    let (side, routes) = (args[0], args[1]);
    let mut rng = Rng(1);
    let costs = (0..side).map(|_| (0..side).map(|_| rng.below(9)).collect()).collect();
    let terrain = Terrain { side, costs };
    let (mut found, mut total) = (0, 0);
    for _ in 0..routes {
        let start = (rng.below(side), rng.below(side));
        let goal = (rng.below(side), rng.below(side));
        let Some(cost) = terrain.cheapest(start, goal) else { continue };
        total += cost;
        found += 1;
    }
    println!("{found} routes, cost {total}");
}
