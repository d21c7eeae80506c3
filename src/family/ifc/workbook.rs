//! The sheets that a workbook has for each class of element.
