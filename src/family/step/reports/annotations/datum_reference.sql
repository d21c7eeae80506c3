SELECT
  link._id AS tolerance,
  coalesce(reference.precedence, 0) * 10000 + coalesce(link.pos, 0) * 100 + coalesce(compartment.pos, 0) AS place,
  coalesce(held.pos, 0) AS member,
  coalesce(compartment.target, link.target) AS compartment,
  element._id AS element,
  datum.identification AS label
-- AP242 has a datum system of compartments; earlier protocols, a set of numbered references.
FROM geometric_tolerance_with_datum_reference__datum_system AS link
LEFT JOIN datum_system__constituents AS compartment ON compartment._id = link.target
LEFT JOIN datum_reference AS reference ON reference._id = link.target
-- A compartment holds one datum, or the elements of a common datum such as A-B.
LEFT JOIN general_datum_reference__base AS held ON held._id = compartment.target
LEFT JOIN general_datum_reference__base AS element ON element._id = held.target
LEFT JOIN datum ON datum._id = coalesce(element.target, held.target, reference.referenced_datum)
