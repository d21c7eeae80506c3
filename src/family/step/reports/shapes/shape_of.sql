SELECT link.used_representation AS _id, design._id AS definition, design.formation
FROM property_definition_representation AS link
JOIN property_definition AS shape ON shape._id = link.definition
JOIN product_definition AS design ON design._id = shape.definition
CROSS JOIN shape_representation ON shape_representation._id = link.used_representation
