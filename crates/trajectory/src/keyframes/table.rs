//! Reads keyframes, and other rows of numbers, from delimited text.

use csv::{ReaderBuilder, StringRecord};

use super::header::{Column, Header};
use super::{Keyframe, MAX_KEYFRAMES, number};
use crate::{MotionError, NumberTable, TableColumn, TableHeader, decode_text};

/// The header is looked for on this many lines.
const MAX_TITLE_LINES: usize = 100;

/// A longer line is no header.
const MAX_HEADER_BYTES: usize = 10_000;

/// The keyframes, each with its line.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<(usize, Keyframe)>, MotionError> {
    let missing = "there is no header with the columns x, y and z; start with one such as `time,x,y,z,roll,pitch,yaw`";
    let table = NumberTable::read(bytes, MAX_KEYFRAMES, missing, |cells| {
        let own = |Column { name, index, factor }: &Column| TableColumn {
            name: name.clone(),
            index: *index,
            factor: *factor,
        };
        Some(Header::read(cells.iter().copied())?.map(|header| {
            let (columns, width) = (header.columns.iter().map(own).collect(), header.width);
            TableHeader { columns, width, meaning: header }
        }))
    })?;
    Ok(table.rows.iter().map(|(line, values)| (*line, table.header.meaning.keyframe(values))).collect())
}

impl<T> NumberTable<T> {
    /// Reads delimited text as spreadsheets save it, and stops one row past `most_rows`.
    ///
    /// `header` is shown the cells of each of the first lines, and gives nothing for a line that is not the header.
    ///
    /// # Errors
    /// [`MotionError::Table`], with `missing` as the cause if no line is the header.
    pub fn read(
        bytes: &[u8],
        most_rows: usize,
        missing: &str,
        header: impl Fn(&[&str]) -> Option<Result<TableHeader<T>, String>>,
    ) -> Result<Self, MotionError> {
        let text = decode_text(bytes);
        if text.chars().take(2).any(|c| c == '\0') {
            let cause = "the file is not text in UTF-8, or in UTF-16 with a byte-order mark; save it as CSV in UTF-8";
            return Err(MotionError::Table { line: 1, cause: cause.to_owned() });
        }
        let (header_line, delimiter, header) = find_header(&text, missing, header)?;
        let body = text.splitn(header_line + 1, '\n').nth(header_line).unwrap_or_default();
        let rows = rows(body, delimiter, header_line + 1, &header.columns, most_rows)?;
        let cells =
            rows.iter().flat_map(|(line, row)| header.columns.iter().map(move |column| (*line, cell(row, column))));
        let mark =
            number::decimal_mark(cells, delimiter).map_err(|(line, cause)| MotionError::Table { line, cause })?;
        let values = |row: &StringRecord| {
            if row.iter().skip(header.width).any(|extra| !extra.trim().is_empty()) {
                return Err(format!(
                    "the row has {} cells but the header has {}; if commas are decimal marks, part the cells by \
                     semicolons",
                    row.len(),
                    header.width
                ));
            }
            header.columns.iter().map(|column| value(row, column, mark)).collect()
        };
        let located = |(line, row)| Ok((line, values(&row).map_err(|cause| MotionError::Table { line, cause })?));
        Ok(NumberTable { rows: rows.into_iter().map(located).collect::<Result<_, MotionError>>()?, header })
    }
}

/// The first line that is a header, and the delimiter by which it is.
fn find_header<T>(
    text: &str,
    missing: &str,
    read: impl Fn(&[&str]) -> Option<Result<TableHeader<T>, String>>,
) -> Result<(usize, u8, TableHeader<T>), MotionError> {
    for (line, content) in (1..=MAX_TITLE_LINES).zip(text.lines()).filter(|(_, text)| text.len() <= MAX_HEADER_BYTES) {
        let content = content.strip_prefix('#').unwrap_or(content);
        for delimiter in *b"\t;,| " {
            let cells = first_row(content, delimiter).filter(|row| !is_remark(row));
            match cells.and_then(|cells| read(&cells.iter().collect::<Vec<_>>())) {
                // A title in words may mention the columns too.
                Some(Ok(header)) if delimiter == b' ' && (header.width > header.columns.len()) => {}
                Some(Err(_)) if delimiter == b' ' => {}
                Some(Ok(header)) => return Ok((line, delimiter, header)),
                Some(Err(cause)) => return Err(MotionError::Table { line, cause }),
                None => {}
            }
        }
    }
    Err(MotionError::Table { line: 1, cause: missing.to_owned() })
}

/// The rows below the header that are neither blank nor comments, with their lines. Reading stops one past the limit.
fn rows(
    body: &str,
    delimiter: u8,
    first_line: usize,
    columns: &[TableColumn],
    most_rows: usize,
) -> Result<Vec<(usize, StringRecord)>, MotionError> {
    // The reader takes the end of the text for a closing quote. Only an open quote takes this last row into its cell.
    let text = format!("{body}\n#\n");
    let mut reader = reader(delimiter).from_reader(text.as_bytes());
    let (mut rows, mut row) = (Vec::new(), StringRecord::new());
    // Rows of any length from valid text in memory leave the reader nothing to fail on.
    while rows.len() <= most_rows && matches!(reader.read_record(&mut row), Ok(true)) {
        let Some(position) = row.position() else { continue };
        let (start, end) = (position.byte() as usize, reader.position().byte() as usize);
        let written = text[start..end].trim_start_matches('\n');
        let line = first_line + position.line() as usize - 1 + (end - start - written.len());
        let is_remark = is_remark(&row);
        if row.as_slice().contains('\n') && (end == text.len() || hides_rows(written, delimiter, columns, is_remark)) {
            let cause = "a quote opens here and is not closed before the next row; close it, or remove it";
            return Err(MotionError::Table { line, cause: cause.to_owned() });
        }
        if !is_remark {
            rows.push((line, without_padding(&row, delimiter)));
        }
    }
    Ok(rows)
}

/// Whether a record of several lines holds more rows than it yields, as when one stray quote closes another.
fn hides_rows(written: &str, delimiter: u8, columns: &[TableColumn], is_remark: bool) -> bool {
    let is_number = |cell: &str| ['.', ','].into_iter().any(|mark| number::parse(cell, mark).is_some());
    let is_data = |row: &StringRecord| columns.iter().all(|column| is_number(cell(row, column)));
    let by_lines = reader(delimiter).quoting(false).from_reader(written.as_bytes()).into_records();
    let rows = by_lines.flatten().map(|row| without_padding(&row, delimiter)).filter(is_data);
    rows.count() > usize::from(!is_remark)
}

fn reader(delimiter: u8) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder
}

fn first_row(line: &str, delimiter: u8) -> Option<StringRecord> {
    let row = reader(delimiter).from_reader(line.as_bytes()).into_records().next()?.ok()?;
    Some(without_padding(&row, delimiter))
}

/// Several spaces in a row part only two cells.
fn without_padding(row: &StringRecord, delimiter: u8) -> StringRecord {
    row.iter().filter(|cell| delimiter != b' ' || !cell.is_empty()).collect()
}

fn cell<'a>(row: &'a StringRecord, column: &TableColumn) -> &'a str {
    row.get(column.index).unwrap_or_default().trim_matches(|c: char| c.is_whitespace() || c == '"')
}

fn value(row: &StringRecord, column: &TableColumn, mark: char) -> Result<f64, String> {
    let (text, name) = (cell(row, column), &column.name);
    match [mark, '.', ','].into_iter().find_map(|mark| number::parse(text, mark)) {
        Some(value) => Ok(value * column.factor),
        None if text.is_empty() => {
            Err(format!("the cell for `{name}` is empty; every row needs a number in each column"))
        }
        None => {
            let text: String = text.chars().take(40).collect();
            Err(format!("{text:?} for `{name}` is not a number; write plain numbers, and any unit in the header"))
        }
    }
}

/// Whether a row is blank or a comment.
fn is_remark(row: &StringRecord) -> bool {
    row.iter().map(str::trim).find(|cell| !cell.is_empty()).is_none_or(is_comment)
}

/// A spreadsheet's `#DIV/0!`, `#N/A` or `####` is no comment: skipping its row would change the motion.
fn is_comment(first_cell: &str) -> bool {
    first_cell.strip_prefix('#').is_some_and(|rest| {
        rest.contains(char::is_lowercase) || !rest.starts_with(|c: char| c.is_uppercase() || "#¡¿".contains(c))
    })
}
