//! A node's moves by *shape*: the kind of the key that they leave, and of the slot that they go to.
//!
//! The duals charge all the moves of a shape alike, so the ratio test needs only the best of each.
//! A node keeps a bound on that move's merit. A new key raises the bounds of its moves, and a bound
//! comes down only when the ratio test finds it too high.

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub from_kind: u32,
    pub to_kind: u32,
    pub bound: i64,
}

impl Shape {
    /// The bound of a shape with no move.
    pub const EMPTY: i64 = i64::MIN;
}

fn hash(from_kind: u32, to_kind: u32) -> usize {
    let kinds = u64::from(from_kind) | u64::from(to_kind) << 20;
    (kinds.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 38) as usize
}

#[derive(Clone, Debug)]
pub struct Shapes {
    list: Vec<Shape>,
    /// Places in the list, by open addressing. It is at most half full.
    /// A general hash table makes the whole solver some 5% dearer.
    index: Vec<u32>,
    /// How often a shape was found empty since the empty ones were last dropped.
    emptied: usize,
}

impl Shapes {
    const VACANT: u32 = u32::MAX;

    pub fn with_capacity(shapes: usize) -> Self {
        let room = (2 * shapes + 2).next_power_of_two();
        Self { list: Vec::with_capacity(room / 2), index: vec![Self::VACANT; room], emptied: 0 }
    }

    pub fn list(&self) -> &[Shape] {
        &self.list
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.list[..]) + size_of_val(&self.index[..])
    }

    /// The places of the shapes that have a move, and go to a kind of greater slope. Pads `slopes`.
    #[inline]
    pub fn rising<'a>(&self, slopes: &mut Vec<i32>, room: &'a mut Vec<u32>) -> &'a [u32] {
        // Within a power of two, a mask shows the compiler that every index is in range.
        fn padded<T: Copy + Default>(list: &mut Vec<T>, len: usize) -> (&mut [T], usize) {
            let mask = len.next_power_of_two() - 1;
            list.resize(list.len().max(mask + 1), T::default());
            (&mut list[..=mask], mask)
        }
        let kinds = slopes.len();
        let (slopes, last_kind) = padded(slopes, kinds);
        let (room, last_place) = padded(room, self.list.len());
        let mut count = 0;
        // Writing every place and moving on after the wanted ones needs no branch.
        for (shape, place) in self.list.iter().zip(0..) {
            let slope = |kind: u32| slopes[kind as usize & last_kind];
            room[count & last_place] = place;
            count += usize::from(
                (slope(shape.to_kind) > slope(shape.from_kind)) & (shape.bound != Shape::EMPTY),
            );
        }
        &room[..count]
    }

    pub fn lower(&mut self, place: u32, bound: i64) {
        self.list[place as usize].bound = bound;
        self.emptied += usize::from(bound == Shape::EMPTY);
    }

    #[inline(always)]
    pub fn raise(&mut self, from_kind: u32, to_kind: u32, merit: i64) {
        let mask = self.index.len() - 1;
        let mut at = hash(from_kind, to_kind) & mask;
        while let Some(shape) = self.list.get_mut(self.index[at] as usize) {
            if (shape.from_kind == from_kind) & (shape.to_kind == to_kind) {
                shape.bound = shape.bound.max(merit);
                return;
            }
            at = (at + 1) & mask;
        }
        self.add(at, Shape { from_kind, to_kind, bound: merit });
    }

    #[inline(never)]
    fn add(&mut self, at: usize, shape: Shape) {
        self.index[at] = self.list.len() as u32;
        self.list.push(shape);
        if 2 * self.list.len() > self.index.len() {
            self.refile();
        }
    }

    /// Drops the empty shapes if they are many. That changes the places of the others.
    pub fn drop_empty(&mut self) {
        if 3 * self.emptied > self.list.len() {
            self.list.retain(|shape| shape.bound != Shape::EMPTY);
            self.emptied = 0;
            self.refile();
        }
    }

    #[inline(never)]
    fn refile(&mut self) {
        let room = (3 * self.list.len()).next_power_of_two();
        self.index.clear();
        self.index.resize(room, Self::VACANT);
        for (shape, place) in self.list.iter().zip(0..) {
            let mut at = hash(shape.from_kind, shape.to_kind) & (room - 1);
            while self.index[at] != Self::VACANT {
                at = (at + 1) & (room - 1);
            }
            self.index[at] = place;
        }
    }
}
