SELECT link.dimension, item._id, item.name
FROM dimensional_characteristic_representation AS link
CROSS JOIN representation__items AS member ON member._id = link.representation
LEFT JOIN compound_representation_item__item_element AS part ON part._id = member.target
CROSS JOIN representation_item AS item ON item._id = coalesce(part.target, member.target)
