//! `Map`, `Set`, `List`, sorting, `Deque` and `Heap`.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fastrand::Rng;
use indexmap::{IndexMap, IndexSet};

use super::Script;

/// The program goes through its input once for each.
const KINDS_OF_KEY: usize = 3;
const STEPS_IN_A_PHASE: usize = 400;

pub(super) fn script(random: &mut Rng) -> Script {
    let mut model = Model {
        script: Script::new(include_str!("collections.leaf")),
        random: random.fork(),
        ..Model::default()
    };
    // The collections swell and drain in turn, so that they grow, wrap round and reuse slots.
    for keys in [4, 40, 400, 12] {
        for growth in [0.85, 0.15] {
            (model.keys, model.growth) = (keys, growth);
            for _ in 0..STEPS_IN_A_PHASE {
                model.use_map();
                model.use_set();
                model.use_list();
                model.use_deque();
                model.use_heap();
            }
        }
    }
    let mut script = model.script;
    script.expected = vec![script.expected; KINDS_OF_KEY].concat();
    script
}

#[derive(Default)]
struct Model {
    script: Script,
    random: Rng,
    /// Keys are below this.
    keys: usize,
    /// The chance that a change of size adds an item.
    growth: f64,
    map: IndexMap<usize, usize>,
    set: IndexSet<usize>,
    list: Vec<usize>,
    deque: VecDeque<usize>,
    heap: BinaryHeap<Reverse<usize>>,
}

/// The kinds of operation, of which the last has a number below 100 to choose by.
enum Step {
    Add,
    Remove,
    Other(u32),
}

impl Model {
    /// With a key to use.
    fn step(&mut self) -> (Step, usize) {
        let step = match self.random.u32(..300) {
            choice @ ..100 => Step::Other(choice),
            _ if self.random.f64() < self.growth => Step::Add,
            _ => Step::Remove,
        };
        (step, self.random.usize(..self.keys))
    }

    fn give(&mut self, operation: &str, a: usize, b: usize) {
        self.script.give(format!("{operation} {a} {b}"));
    }

    fn use_map(&mut self) {
        let ((step, key), value) = (self.step(), self.random.usize(..1000));
        match step {
            Step::Add => {
                self.give("map.set", key, value);
                self.map.insert(key, value);
            }
            Step::Remove => {
                self.give("map.remove", key, 0);
                self.script.expect_value(self.map.shift_remove(&key));
            }
            Step::Other(0) if value < 200 => {
                self.give("map.clear", 0, 0);
                self.map.clear();
            }
            Step::Other(..5) => self.give("map.copy", 0, 0),
            Step::Other(5..20) => {
                self.give("map.show", 0, 0);
                self.script.expect_value((self.map.keys(), self.map.values()));
            }
            Step::Other(_) => {
                self.give("map.get", key, 0);
                let found = self.map.get(&key);
                self.script.expect_value((found, found.is_some(), self.map.len()));
            }
        }
    }

    fn use_set(&mut self) {
        let ((step, key), count) = (self.step(), self.random.usize(..6));
        let (set, others) = (&mut self.set, IndexSet::<usize>::from_iter(key..key + count));
        let (operation, result) = match step {
            Step::Add => ("set.add", set.insert(key).to_string()),
            Step::Remove => ("set.remove", set.shift_remove(&key).to_string()),
            Step::Other(..8) => ("set.union", format!("{:?}", set.union(&others))),
            Step::Other(8..16) => ("set.intersection", format!("{:?}", set.intersection(&others))),
            Step::Other(16..24) => ("set.difference", format!("{:?}", set.difference(&others))),
            Step::Other(24..60) => {
                ("set.compare", format!("{:?}", (others.is_subset(set), others == *set)))
            }
            Step::Other(_) => ("set.get", format!("{:?}", (set.contains(&key), set.len()))),
        };
        self.give(operation, key, count);
        self.script.expect(result);
    }

    fn use_list(&mut self) {
        let ((step, key), length) = (self.step(), self.list.len());
        let (a, b) = (self.random.usize(..=length), self.random.usize(..=length));
        let (start, stop, divisor) = (a.min(b), a.max(b), self.random.usize(1..8));
        match step {
            Step::Add if a % 2 == 0 => {
                self.give("list.push", key, 0);
                self.list.push(key);
            }
            Step::Add => {
                self.give("list.insert", b, key);
                self.list.insert(b, key);
            }
            Step::Remove if a % 2 == 0 || b == length => {
                self.give("list.pop", 0, 0);
                self.script.expect_value(self.list.pop());
            }
            Step::Remove => {
                self.give("list.remove", b, 0);
                self.script.expect_value(self.list.remove(b));
            }
            Step::Other(0) if divisor == 1 => {
                self.give("list.clear", 0, 0);
                self.list.clear();
            }
            Step::Other(1..5) if length < 100 => {
                self.give("list.extend", start, stop);
                self.list.extend_from_within(start..stop);
            }
            Step::Other(5..20) if a < length => {
                self.give("list.set", a, key);
                self.list[a] = key;
            }
            Step::Other(20..35) if stop < length => {
                self.give("list.swap", a, b);
                self.list.swap(a, b);
            }
            Step::Other(35..45) => {
                self.give("list.slice", start, stop);
                let list = &self.list;
                self.script.expect_value((&list[start..stop], list[start..] < list[stop..]));
            }
            Step::Other(choice @ 45..75) => self.reorder_list(choice % 4, divisor),
            Step::Other(_) => {
                self.give("list.get", a, key);
                let position = self.list.iter().position(|&item| item == key);
                self.script.expect_value((self.list.get(a), position));
            }
        }
    }

    /// Rust's sorts are stable too, so the order of equal items must agree.
    fn reorder_list(&mut self, way: u32, divisor: usize) {
        let operations = ["list.reverse", "list.sort", "list.sortBy", "list.sortByKey"];
        self.give(operations[way as usize], divisor, 0);
        match way {
            0 => self.list.reverse(),
            1 => self.list.sort(),
            2 => self.list.sort_by_key(|item| Reverse(item / divisor)),
            _ => self.list.sort_by_key(|item| item % divisor),
        }
        self.give("list.show", 0, 0);
        self.script.expect_value(&self.list);
    }

    fn use_deque(&mut self) {
        match (self.step(), self.random.bool()) {
            ((Step::Add, key), true) => {
                self.give("deque.pushBack", key, 0);
                self.deque.push_back(key);
            }
            ((Step::Add, key), false) => {
                self.give("deque.pushFront", key, 0);
                self.deque.push_front(key);
            }
            ((Step::Remove, _), true) => {
                self.give("deque.popBack", 0, 0);
                self.script.expect_value(self.deque.pop_back());
            }
            ((Step::Remove, _), false) => {
                self.give("deque.popFront", 0, 0);
                self.script.expect_value(self.deque.pop_front());
            }
            ((Step::Other(..20), _), _) => {
                self.give("deque.show", 0, 0);
                self.script.expect_value((&self.deque, self.deque.len()));
            }
            ((Step::Other(_), _), _) => {}
        }
    }

    fn use_heap(&mut self) {
        match self.step() {
            (Step::Add, key) => {
                self.give("heap.push", key, 0);
                self.heap.push(Reverse(key));
            }
            (Step::Remove, _) => {
                self.give("heap.pop", 0, 0);
                self.script.expect_value(self.heap.pop().map(|least| least.0));
            }
            (Step::Other(_), _) => {
                self.give("heap.peek", 0, 0);
                self.script.expect_value((self.heap.peek().map(|least| least.0), self.heap.len()));
            }
        }
    }
}
