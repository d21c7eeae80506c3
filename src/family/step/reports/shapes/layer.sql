SELECT item._id, layer.name
FROM _instance AS item
LEFT JOIN presentation_layer_assignment__assigned_items AS direct ON direct.target = item._id
LEFT JOIN styled_item__item AS styled ON styled.target = item._id
LEFT JOIN presentation_layer_assignment__assigned_items AS through_style ON through_style.target = styled._id
CROSS JOIN presentation_layer_assignment AS layer ON layer._id IN (direct._id, through_style._id)
WHERE coalesce(direct._id, through_style._id) NOT NULL
