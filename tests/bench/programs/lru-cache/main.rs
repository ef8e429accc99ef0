// A least-recently-used cache: a map into a doubly linked list. Arguments: requests, capacity.
// The nodes live in a vector and link by index, which is how safe Rust makes such a list fast.
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};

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

struct Node<K, V> {
    key: K,
    value: V,
    newer: Option<usize>,
    older: Option<usize>,
}

struct Cache<K, V> {
    capacity: usize,
    places: Map<K, usize>,
    nodes: Vec<Node<K, V>>,
    newest: Option<usize>,
    oldest: Option<usize>,
}

impl<K: Hash + Eq + Clone, V> Cache<K, V> {
    fn new(capacity: usize) -> Self {
        Self { capacity, places: Map::default(), nodes: Vec::new(), newest: None, oldest: None }
    }

    fn unlink(&mut self, place: usize) {
        let Node { newer, older, .. } = self.nodes[place];
        match newer {
            Some(newer) => self.nodes[newer].older = older,
            None => self.newest = older,
        }
        match older {
            Some(older) => self.nodes[older].newer = newer,
            None => self.oldest = newer,
        }
    }

    fn push_newest(&mut self, place: usize) {
        self.nodes[place].newer = None;
        self.nodes[place].older = self.newest;
        match self.newest {
            Some(previous) => self.nodes[previous].newer = Some(place),
            None => self.oldest = Some(place),
        }
        self.newest = Some(place);
    }

    fn get(&mut self, key: &K) -> Option<&V> {
        let place = *self.places.get(key)?;
        self.unlink(place);
        self.push_newest(place);
        Some(&self.nodes[place].value)
    }

    /// The key must be absent.
    fn insert(&mut self, key: K, value: V) {
        let node = Node { key: key.clone(), value, newer: None, older: None };
        let place = match self.oldest {
            Some(oldest) if self.nodes.len() == self.capacity => {
                self.unlink(oldest);
                self.places.remove(&self.nodes[oldest].key);
                self.nodes[oldest] = node;
                oldest
            }
            _ => {
                self.nodes.push(node);
                self.nodes.len() - 1
            }
        };
        self.places.insert(key, place);
        self.push_newest(place);
    }
}

fn main() {
    let args: Vec<i64> = std::env::args().skip(1).map(|arg| arg.parse().unwrap()).collect();
    let (requests, capacity) = (args[0], args[1]);
    let mut rng = Rng(1);
    let mut cache = Cache::new(capacity as usize);
    let (mut hits, mut total) = (0, 0);
    for request in 0..requests {
        let limit = rng.below(capacity * 4) + 1;
        let key = rng.below(limit);
        match cache.get(&key) {
            Some(value) => {
                hits += 1;
                total += value;
            }
            None => cache.insert(key, request % 1000),
        }
    }
    println!("{hits} hits, total {total}");
}
