//! Names of tags, such as `Program:Main.Motors[1,2].Status.3`, and the CIP paths that they stand for.

/// The most bytes that the path of a tag may have. The rest of a request is needed for its data.
const MAX_PATH_SIZE: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Segment {
    /// A program, a tag or a member.
    Symbol(String),
    /// One index of an array.
    Element(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagName {
    segments: Vec<Segment>,
    /// The number after the last dot, which is less than 64. CIP cannot address a bit, so this is not part of the path.
    pub bit: Option<u8>,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl TagName {
    /// Reads the name of a tag. An error says why `text` is not a name.
    pub fn parse(text: &str) -> Result<TagName, &'static str> {
        let (text, bit) = match text.rsplit_once('.') {
            Some((word, bit)) if is_number(bit) => (
                word,
                Some(bit.parse().ok().filter(|&bit| bit < 64).ok_or("bits are numbered from 0 to 63")?),
            ),
            _ => (text, None),
        };
        let mut segments = Vec::new();
        for part in text.split('.') {
            let (symbol, mut brackets) = part.split_at(part.find('[').unwrap_or(part.len()));
            let is_allowed = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
            if symbol.is_empty() || is_number(symbol) || !symbol.chars().all(is_allowed) {
                return Err("names look like `Level`, `Pump.Speed`, `Recipe[3]` or `Status.5`");
            } else if symbol.len() > usize::from(u8::MAX) {
                return Err("a part of it is longer than 255 bytes");
            }
            segments.push(Segment::Symbol(symbol.into()));
            while !brackets.is_empty() {
                let pair = brackets.strip_prefix('[').and_then(|rest| rest.split_once(']'));
                let (indexes, rest) = pair.ok_or("its brackets do not match")?;
                for index in indexes.split(',') {
                    let index = index.trim().parse().map_err(|_| "an index must be a number from 0 on")?;
                    segments.push(Segment::Element(index));
                }
                brackets = rest;
            }
        }
        let name = TagName { segments, bit };
        if name.path().len() > MAX_PATH_SIZE {
            return Err("it is too long for a request");
        }
        Ok(name)
    }

    /// The name as a CIP path. The code 0x91 starts a symbol, and 0x28, 0x29 and 0x2A start an index of 8, 16
    /// and 32 bits.
    pub fn path(&self) -> Vec<u8> {
        let mut path = Vec::new();
        for segment in &self.segments {
            match *segment {
                Segment::Symbol(ref symbol) => {
                    path.extend([0x91, symbol.len() as u8]);
                    path.extend(symbol.bytes());
                    path.resize(path.len().next_multiple_of(2), 0);
                }
                Segment::Element(index @ ..=0xFF) => path.extend([0x28, index as u8]),
                Segment::Element(index @ ..=0xFFFF) => {
                    path.extend([0x29, 0]);
                    path.extend((index as u16).to_le_bytes());
                }
                Segment::Element(index) => {
                    path.extend([0x2A, 0]);
                    path.extend(index.to_le_bytes());
                }
            }
        }
        path
    }

    /// Where this element is if its array is a BOOL array of Logix: `Flags[37]` is `Flags[1].5`.
    /// Such an array has one dimension, and its index on the wire counts 32-bit words.
    pub fn in_packed_array(&self) -> Option<TagName> {
        let ([array @ .., Segment::Element(index)], None) = (&self.segments[..], self.bit) else {
            return None;
        };
        matches!(array.last(), Some(Segment::Symbol(_))).then(|| TagName {
            segments: [array, &[Segment::Element(index / 32)]].concat(),
            bit: Some((index % 32) as u8),
        })
    }

    pub fn member(&self, member: &str) -> TagName {
        self.followed_by(Segment::Symbol(member.into()))
    }

    pub fn element(&self, index: u32) -> TagName {
        self.followed_by(Segment::Element(index))
    }

    fn followed_by(&self, segment: Segment) -> TagName {
        TagName { segments: [&self.segments[..], &[segment]].concat(), bit: None }
    }
}

#[cfg(test)]
mod tests {
    use super::TagName;

    #[test]
    fn each_part_of_a_name_has_its_segment() {
        let name = TagName::parse("Program:P.ab[255, 256,65536].c.63").unwrap();
        let expected = b"\x91\x09Program:P\0\x91\x02ab\x28\xFF\x29\0\0\x01\x2A\0\0\0\x01\0\x91\x01c\0";
        assert_eq!((&name.path()[..], name.bit), (&expected[..], Some(63)));
    }

    #[test]
    fn only_the_single_last_index_can_be_packed() {
        let packed = |text| TagName::parse(text).unwrap().in_packed_array();
        assert_eq!(packed("M[40].Flags[37]"), TagName::parse("M[40].Flags[1].5").ok());
        assert_eq!([packed("M[40].Run"), packed("Grid[1,2]"), packed("Row[1].2")], [None, None, None]);
    }

    #[test]
    fn what_is_not_a_name_is_refused() {
        let long = ["a".repeat(256), vec!["member"; 51].join(".")];
        let short =
            ["", "3", "a.", "a..b", "a.3.b", "a.64", "a[", "a[]", "a[-1]", "a[1]b", "a[4294967296]", "a b"];
        for text in short.into_iter().chain(long.iter().map(String::as_str)) {
            assert!(TagName::parse(text).is_err(), "{text}");
        }
    }
}
