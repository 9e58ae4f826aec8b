//! An array in a MATLAB file, and the numbers in it.

/// How numbers are stored. MATLAB stores an array in the smallest type that holds its values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Storage {
    pub type_code: u32,
    pub big_endian: bool,
}

impl Storage {
    /// The bytes in one value, or `None` for a type that is no number.
    pub fn width(self) -> Option<usize> {
        match self.type_code {
            1 | 2 => Some(1),
            3 | 4 => Some(2),
            5..=7 => Some(4),
            9 | 12 | 13 => Some(8),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Numbers {
    pub storage: Storage,
    pub bytes: Vec<u8>,
}

impl Numbers {
    /// NaN past the end.
    pub fn get(&self, index: usize) -> f64 {
        let width = self.storage.width().unwrap_or(1);
        let Some(bytes) = self.bytes.get(index * width..(index + 1) * width) else {
            return f64::NAN;
        };
        let bits = crate::formats::pcm::unsigned(bytes, self.storage.big_endian);
        match self.storage.type_code {
            1 => (bits as i8).into(),
            3 => (bits as i16).into(),
            5 => (bits as i32).into(),
            7 => f32::from_bits(bits as u32).into(),
            9 => f64::from_bits(bits),
            12 => bits as i64 as f64,
            _ => bits as f64,
        }
    }

    pub fn all(&self) -> Vec<f64> {
        let count = self.bytes.len() / self.storage.width().unwrap_or(1);
        (0..count).map(|index| self.get(index)).collect()
    }

    /// Taken as the codes of letters.
    pub fn letters(&self) -> Vec<char> {
        self.all().into_iter().map(|code| char::from_u32(code as u32).unwrap_or('?')).collect()
    }
}

#[derive(Clone, Debug)]
pub enum Content {
    /// Real numbers. Those of a large array are loaded only when asked for.
    Numbers(Numbers),
    /// A text for each row.
    Texts(Vec<String>),
    /// What it is instead, as in "complex".
    Other(&'static str),
    /// An object of this class, such as "table". Only MATLAB knows how its content is stored.
    Object(String),
}

impl Content {
    pub fn object(class: &str) -> Self {
        Self::Object(crate::names::shortened(class))
    }
}

#[derive(Clone, Debug)]
pub struct Array {
    /// As MATLAB would write it: `trial(2).emg{1}`.
    pub path: String,
    pub dimensions: Vec<usize>,
    pub content: Content,
    pub stored_bytes: u64,
}

impl Array {
    /// The struct that it is a field of, or "" for a variable.
    pub fn scope(&self) -> &str {
        self.path.rsplit_once('.').map_or("", |(scope, _)| scope)
    }

    /// Its own name, with its place if it is in a cell: `emg{1}`.
    pub fn name(&self) -> &str {
        self.path.rsplit('.').next().unwrap_or("")
    }

    /// The name of the struct that it is a field of, without those around that.
    pub fn struct_name(&self) -> &str {
        self.scope().rsplit('.').next().unwrap_or("")
    }

    /// The path of the cell that it is in, and its number there.
    pub fn place_in_cell(&self) -> Option<(&str, usize)> {
        let (cell, number) = self.path.strip_suffix('}')?.rsplit_once('{')?;
        Some((cell, number.parse().ok()?))
    }

    /// How many numbers it has.
    pub fn count(&self) -> usize {
        self.dimensions.iter().fold(1, |count, &len| count.saturating_mul(len))
    }

    /// Its own name in lower case, with only its letters and digits, and without a place.
    pub fn key(&self) -> String {
        let name = self.name().split('{').next().unwrap_or("");
        name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
    }

    pub fn numbers(&self) -> Option<&Numbers> {
        if let Content::Numbers(numbers) = &self.content { Some(numbers) } else { None }
    }

    pub fn values(&self) -> Vec<f64> {
        self.numbers().map(Numbers::all).unwrap_or_default()
    }

    /// Its rows and columns, if it is a vector or a matrix of numbers.
    pub fn shape(&self) -> Option<[usize; 2]> {
        self.numbers()?;
        match self.dimensions.iter().copied().filter(|&len| len != 1).collect::<Vec<_>>()[..] {
            [] => Some([1, 1]),
            [rows] => Some([rows, 1]),
            [rows, columns] => Some([rows, columns]),
            _ => None,
        }
    }

    /// Time is taken to run along its longer side.
    pub fn samples(&self) -> usize {
        self.shape()
            .filter(|shape| !shape.contains(&0))
            .map_or(0, |[rows, columns]| rows.max(columns))
    }

    pub fn channels(&self) -> usize {
        self.shape().map_or(0, |[rows, columns]| rows.min(columns))
    }

    /// For a message: `emg (6000×2)`.
    pub fn described(&self) -> String {
        let sizes: Vec<_> = self.dimensions.iter().map(usize::to_string).collect();
        match &self.content {
            Content::Other(what) => format!("{} ({what})", self.path),
            Content::Object(class) => format!("{} ({class})", self.path),
            _ => format!("{} ({})", self.path, sizes.join("×")),
        }
    }
}
