//! The derives that put a struct or an enum into the tree.
//!
//! Each also supplies `Default` (all zeros) and `PartialEq` (floats by their bits).

/// For a deku struct with `#[deku(endian = "endian", ctx = "endian: Endian")]`.
/// Any `Payload` fields must come last.
macro_rules! Record {
    ($(#[$($outer:tt)*])* $vis:vis struct $name:ident {
        $($(#[$($attribute:tt)*])* $field_vis:vis $field:ident: $type:ty),* $(,)?
    }) => {
        $crate::wire::tree::struct_node! {
            $name { $([$([$($attribute)*])*] $field: $type),* }
            fn emit(&self, out: &mut tree::Output) -> $crate::Result<()> {
                tree::emit_record(self, &$crate::wire::encode(self, out.order)?, out)
            }
        }
        $crate::wire::tree::struct_node!(@arbitrary $name, input, $($field: input.arbitrary()?),*);
    };
}

/// For a struct of records, payloads and other groups that follow each other in the file.
macro_rules! Group {
    ($(#[$($outer:tt)*])* $vis:vis struct $name:ident {
        $($(#[$($attribute:tt)*])* $field_vis:vis $field:ident: $type:ty),* $(,)?
    } $($methods:tt)*) => {
        $crate::wire::tree::struct_node! {
            $name { $([$([$($attribute)*])*] $field: $type),* }
            fn emit(&self, out: &mut tree::Output) -> $crate::Result<()> {
                tree::emit_children(self, out)
            }
            $($methods)*
        }
    };
}

/// For a group whose offsets decide the order of its fields in the file.
/// The struct supplies `fn file_order(&self) -> Vec<&'static str>`, naming each field once.
macro_rules! ArrangedGroup {
    ($($definition:tt)*) => {
        $crate::wire::tree::Group! {
            $($definition)*
            fn arrangement(&self) -> Option<Vec<usize>> {
                let position = |field: &str| NAMES.iter().position(|name| name.ours == field);
                let indexes: Vec<usize> = self.file_order().into_iter().filter_map(position).collect();
                debug_assert_eq!(indexes.len(), NAMES.len());
                Some(indexes)
            }
        }
    };
}

/// For a word of `#[deku(bits = N)]` fields, listed from the top bit down, in a struct with
/// `#[deku(endian = "big", ctx = "_: MsbFirst")]`. The word itself takes the record's byte order.
macro_rules! Bits {
    ($(#[$($outer:tt)*])* $vis:vis struct $name:ident {
        $($(#[$($attribute:tt)*])* $field_vis:vis $field:ident: $type:ty),* $(,)?
    }) => {
        $crate::wire::tree::struct_node! {
            @impl $name { $([$([$($attribute)*])*] $field: $type),* }
            packed: true,
            size: (0 $(+ $crate::wire::tree::bit_width!($([$($attribute)*])*).unwrap())*) / 8,
            fn size(&self) -> usize {
                <Self as Typed>::SIZE
            }
            fn child_offset(&self, _: usize) -> usize {
                0
            }
            fn emit(&self, out: &mut tree::Output) -> $crate::Result<()> {
                Ok(out.bytes.copy(&$crate::wire::encode(self, out.order)?)?)
            }
        }

        impl deku::DekuReader<'_, deku::ctx::Endian> for $name {
            fn from_reader_with_ctx<R: std::io::Read + std::io::Seek>(
                reader: &mut deku::reader::Reader<R>,
                endian: deku::ctx::Endian,
            ) -> std::result::Result<Self, deku::DekuError> {
                $crate::wire::read_word(reader, endian)
            }
        }

        impl deku::DekuWriter<deku::ctx::Endian> for $name {
            fn to_writer<W: std::io::Write + std::io::Seek>(
                &self,
                writer: &mut deku::writer::Writer<W>,
                endian: deku::ctx::Endian,
            ) -> std::result::Result<(), deku::DekuError> {
                $crate::wire::write_word(self, writer, endian)
            }
        }

        #[cfg(feature = "arbitrary")]
        impl<'a> arbitrary::Arbitrary<'a> for $name {
            fn arbitrary(input: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
                $crate::wire::decode(&input.arbitrary::<[u8; 8]>()?, $crate::wire::MsbFirst)
                    .ok_or(arbitrary::Error::IncorrectFormat)
            }
        }
    };
}

/// For an enum whose variants each hold one node. Field paths pass straight through it, and JSON
/// wraps the node in `{"VariantName": ...}`, so a variant's name is part of the dump format.
macro_rules! Choice {
    ($(#[$($outer:tt)*])* $vis:vis enum $name:ident {
        $($(#[$($attribute:tt)*])* $variant:ident($type:ty)),* $(,)?
    }) => {
        const _: () = {
            use $crate::wire::tree::{self, Node, Typed};

            const VARIANTS: &[(&str, fn() -> $name)] = &[$((stringify!($variant), || $name::$variant(Typed::blank()))),*];

            impl $name {
                fn node(&self) -> &dyn Node {
                    match self { $(Self::$variant(node) => node),* }
                }

                fn node_mut(&mut self) -> &mut dyn Node {
                    match self { $(Self::$variant(node) => node),* }
                }
            }

            impl Node for $name {
                tree::struct_node!(@delegate |this| this.node(), this.node_mut());

                fn tag(&self) -> Option<&'static str> {
                    Some(match self { $(Self::$variant(_) => stringify!($variant)),* })
                }

                fn alternatives(&self) -> Vec<Box<dyn Node>> {
                    vec![$(Box::new(<$type as Typed>::blank())),*]
                }

                fn load(&mut self, json: tree::Json<'_>, loader: &mut tree::Loader<'_>) -> $crate::Result<()> {
                    let (blank, json) = json.variant(VARIANTS)?;
                    *self = blank();
                    self.node_mut().load(json, loader)
                }
            }

            impl Typed for $name {
                const SIZE: usize = 0;

                fn blank() -> Self {
                    VARIANTS[0].1()
                }

                fn same(&self, other: &Self) -> bool {
                    match (self, other) {
                        $((Self::$variant(a), Self::$variant(b)) => a.same(b),)*
                        _ => false,
                    }
                }
            }

            tree::struct_node!(@equality $name);
        };
    };
}

/// What the derives share.
macro_rules! struct_node {
    ($name:ident { $($attributes:tt $field:ident: $type:ty),* } $($methods:tt)*) => {
        $crate::wire::tree::struct_node! {
            @impl $name { $($attributes $field: $type),* }
            packed: false,
            size: 0 $(+ <$type as Typed>::SIZE)*,
            fn size(&self) -> usize {
                0 $(+ Node::size(&self.$field))*
            }
            $($methods)*
        }
    };
    (@impl $name:ident { $([$($attribute:tt)*] $field:ident: $type:ty),* }
        packed: $packed:expr, size: $size:expr, $($methods:tt)*
    ) => {
        const _: () = {
            use $crate::wire::tree::{self, Node, Typed};

            const NAMES: &[tree::Name] = &[$(tree::Name {
                ours: stringify!($field),
                alias: tree::alias!($($attribute)*),
                doc: concat!($(tree::doc_text!($attribute)),*),
                unit: tree::declared_unit!($($attribute)*),
                bits: tree::bit_width!($($attribute)*),
            }),*];

            impl Node for $name {
                fn shape(&self) -> tree::Shape<'_> {
                    tree::Shape::Fields { names: NAMES, packed: $packed }
                }

                fn child_count(&self) -> usize {
                    NAMES.len()
                }

                fn child(&self, index: usize) -> Option<tree::Held<'_>> {
                    [$(&self.$field as &dyn Node),*].get(index).copied().map(tree::Held::Borrowed)
                }

                fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
                    [$(&mut self.$field as &mut dyn Node),*].into_iter().nth(index)
                }

                fn has_unknown_code(&self) -> bool {
                    false $(|| Node::has_unknown_code(&self.$field))*
                }

                fn load(&mut self, json: tree::Json<'_>, loader: &mut tree::Loader<'_>) -> $crate::Result<()> {
                    loader.fields(self, NAMES, json)
                }

                $($methods)*
            }

            impl Typed for $name {
                const SIZE: usize = $size;

                fn blank() -> Self {
                    Self { $($field: Typed::blank()),* }
                }

                fn same(&self, other: &Self) -> bool {
                    true $(&& Typed::same(&self.$field, &other.$field))*
                }
            }

            tree::struct_node!(@equality $name);
        };
    };
    (@equality $name:ident) => {
        impl Default for $name {
            fn default() -> Self {
                Typed::blank()
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.same(other)
            }
        }

        impl Eq for $name {}
    };
    (@arbitrary $name:ident, $input:ident, $($fields:tt)*) => {
        #[cfg(feature = "arbitrary")]
        impl<'a> arbitrary::Arbitrary<'a> for $name {
            fn arbitrary($input: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
                Ok(Self { $($fields)* })
            }
        }
    };
    // The methods of a node that stands for another.
    (@delegate |$this:ident| $inner:expr, $inner_mut:expr) => {
        fn shape(&self) -> tree::Shape<'_> { let $this = self; $inner.shape() }
        fn size(&self) -> usize { let $this = self; $inner.size() }
        fn emit(&self, out: &mut tree::Output) -> $crate::Result<()> { let $this = self; $inner.emit(out) }
        fn child_count(&self) -> usize { let $this = self; $inner.child_count() }
        fn child(&self, index: usize) -> Option<tree::Held<'_>> { let $this = self; $inner.child(index) }
        fn child_offset(&self, index: usize) -> usize { let $this = self; $inner.child_offset(index) }
        fn has_unknown_code(&self) -> bool { let $this = self; $inner.has_unknown_code() }
        fn arrangement(&self) -> Option<Vec<usize>> { let $this = self; $inner.arrangement() }
        fn undecoded(&self, index: usize) -> Option<($crate::Payload, $crate::ByteOrder)> {
            let $this = self;
            $inner.undecoded(index)
        }
        fn leaf_mut(&mut self) -> Option<&mut dyn tree::Leaf> { let $this = self; $inner_mut.leaf_mut() }
        fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node> { let $this = self; $inner_mut.child_mut(index) }
    };
}

/// Makes a `Leaf` of a fixed size, which deku can write, into a node.
macro_rules! leaf_node {
    ([$($generics:tt)*] $type:ty, $size:expr, |$a:ident, $b:ident| $same:expr) => {
        impl<$($generics)*> $crate::wire::tree::Node for $type {
            $crate::wire::tree::leaf_node!(@methods);

            fn size(&self) -> usize {
                $size
            }

            fn emit(&self, out: &mut $crate::wire::tree::Output) -> $crate::Result<()> {
                Ok(out.bytes.copy(&$crate::wire::encode(self, out.order)?)?)
            }
        }

        $crate::wire::tree::leaf_node!(@typed [$($generics)*] $type, $size, |$a, $b| $same);
    };
    (@methods) => {
        fn shape(&self) -> $crate::wire::tree::Shape<'_> {
            $crate::wire::tree::Shape::Leaf(self)
        }

        fn leaf_mut(&mut self) -> Option<&mut dyn $crate::wire::tree::Leaf> {
            Some(self)
        }

        fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> $crate::Result<()> {
            Leaf::load(self, json, loader)
        }
    };
    (@typed [$($generics:tt)*] $type:ty, $size:expr, |$a:ident, $b:ident| $same:expr) => {
        impl<$($generics)*> $crate::wire::tree::Typed for $type {
            const SIZE: usize = $size;

            fn blank() -> Self {
                Self::default()
            }

            fn same(&self, other: &Self) -> bool {
                let $a = self;
                let $b = other;
                $same
            }
        }
    };
}

/// Picks `#[doc(alias = "...")]` out of a field's attributes.
macro_rules! alias {
    () => { None };
    ([doc(alias = $alias:literal)] $($rest:tt)*) => { Some($alias) };
    ($other:tt $($rest:tt)*) => { $crate::wire::tree::alias!($($rest)*) };
}

/// Picks `#[deku(bits = N)]` out of a field's attributes.
macro_rules! bit_width {
    () => { None };
    ([deku(bits = $bits:literal)] $($rest:tt)*) => { Some($bits) };
    ($other:tt $($rest:tt)*) => { $crate::wire::tree::bit_width!($($rest)*) };
}

/// Declares the unit of a field's value, as `#[doc = unit!("Hz")]`, and shows it in the field's documentation.
macro_rules! unit {
    ($symbol:literal) => {
        concat!("\nUnit: ", $symbol, ".")
    };
}

/// Picks `#[doc = unit!("...")]` out of a field's attributes.
macro_rules! declared_unit {
    () => { None };
    ([doc = unit!($symbol:literal)] $($rest:tt)*) => { Some($symbol) };
    ($other:tt $($rest:tt)*) => { $crate::wire::tree::declared_unit!($($rest)*) };
}

/// The text of one attribute, if it is a line of a doc comment.
macro_rules! doc_text {
    ([doc = unit!($symbol:literal)]) => {
        ""
    };
    ([doc = $text:expr]) => {
        $text
    };
    ($other:tt) => {
        ""
    };
}

pub(crate) use {
    ArrangedGroup, Bits, Choice, Group, Record, alias, bit_width, declared_unit, doc_text, leaf_node, struct_node, unit,
};
